import java.nio.file.Path;
import org.mimflow.cases.CaseFile;
import org.mimflow.cases.Result;

/** Run with: java -cp 'lib/*' examples/java/Study.java examples/ring/case.toml . */
public class Study {
  public static void main(String[] arguments) {
    CaseFile ring = CaseFile.read(Path.of(arguments[0]));
    Result result = ring.solve("--order", "6", "--bounds");
    result.report().warnings().forEach(System.err::println);
    System.out.println(result.report().number("boundary_flux.outer"));
    result.write(Path.of(arguments[1], "ring.vtu"));
    result.write(Path.of(arguments[1], "ring.png"));
  }
}
