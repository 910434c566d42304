import java.nio.file.Path;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Darcy;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.Solution;
import org.mimflow.mesh.Gmsh;

/** Run with: java -cp 'lib/*' examples/java/Ring.java examples/ring/ring.msh */
public class Ring {
  public static void main(String[] arguments) {
    Solution flow =
        Darcy.on(Gmsh.read(Path.of(arguments[0])).mesh(), 6)
            .with(Material.everywhere().withPermeability(Permeability.of(1)))
            .with(Boundary.on("inner").withPressure(1))
            .with(Boundary.on("outer").withPressure(0))
            .solve();
    System.out.println(flow.outflow("outer"));
  }
}
