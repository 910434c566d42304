package org.mimflow.app.internal.casefile;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Darcy;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Refinement;
import org.mimflow.darcy.Release;
import org.mimflow.darcy.Retention;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.audit.Audit;
import org.mimflow.darcy.internal.problem.Fluid;
import org.mimflow.darcy.internal.problem.Periodicity;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Subdomain;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** Reads a case file, with its mesh and fields. */
public final class CaseReader {
  private static final int DEFAULT_ORDER = 3;
  private static final List<String> PROPERTIES =
      List.of(
          "permeability",
          "source",
          "porosity",
          "storage",
          "retention",
          "specific_yield",
          "bottom",
          "top");

  private final Entry root;
  private final Formulas formulas;
  private final CaseFiles files;
  private final List<String> notices;
  private final List<String> warnings;
  private final Mesh mesh;

  private CaseReader(Entry source, CaseFiles files) {
    this.files = files;
    this.notices = files.notices;
    this.warnings = files.warnings;
    root =
        source.allow(
            "mesh",
            "order",
            "refine",
            "axisymmetric",
            "water_table",
            "exchange",
            "periodic",
            "fluid",
            "fields",
            "material",
            "boundary",
            "well",
            "refinement",
            "probe",
            "particle",
            "time",
            "exact",
            "picture",
            "series",
            "regions",
            "measure",
            "zone",
            "profile",
            "units",
            "crs",
            "parameters",
            "observation");
    files.inputs.add(root.file);
    formulas = new Formulas(root, files);
    MeshTables meshes = new MeshTables(root, files);
    @Nullable Mesh[] read = new Mesh[1];
    List<String> ofFields = new ArrayList<>();
    Parallel.forRange(
        root.has("fields") ? 2 : 1,
        1,
        (task, unused) -> {
          if (task == 0) {
            read[0] = meshes.read(formulas);
          } else {
            ofFields.addAll(formulas.tables.read());
          }
        });
    warnings.addAll(ofFields);
    mesh = meshes.finish(read[0], formulas);
  }

  public static Case read(Path file) {
    return CaseSource.of(file).read();
  }

  static Case read(Entry root, CaseFiles files) {
    return new CaseReader(root, files).build();
  }

  private Case build() {
    int order = root.has("order") ? root.integer("order") : DEFAULT_ORDER;
    root.at("order", () -> Darcy.on(mesh, order));
    int refine = root.has("refine") ? root.integer("refine") : 0;
    if (refine < 0 || refine > Mesh.MOST_REFINEMENTS) {
      throw root.error(
          "refine", "refine must be from 0 to " + Mesh.MOST_REFINEMENTS + ", not " + refine);
    }
    List<Material> materials = root.tables("material").stream().map(this::material).toList();
    if (materials.isEmpty()) {
      throw root.error("material", "the case needs a [[material]] with a permeability");
    }
    List<Well> wells =
        Site.all(
                root,
                "well",
                files,
                "path",
                "rate",
                "pressure",
                "radius",
                "skin",
                "z",
                "top",
                "bottom")
            .stream()
            .map(this::well)
            .toList();
    Problem problem =
        new Problem(
            refined(wells),
            order,
            materials,
            root.tables("boundary").stream().map(this::boundary).toList(),
            wells,
            fluid(),
            root.flag("axisymmetric", false),
            root.has("periodic")
                ? Periodicity.of(root.flag("periodic", false))
                : Periodicity.UNSTATED,
            Subdomain.WHOLE,
            root.named("exchange", this::exchange),
            root.flag("water_table", false));
    if (problem.periodicity() == Periodicity.JOINED && mesh.periodicSides().length == 0) {
      throw root.error("periodic", Audit.NO_PERIODIC_FACES);
    }
    List<Case.Particles> particles =
        root.named("particle", (entry, name) -> particles(entry, name, wells));
    if (!particles.isEmpty()
        && materials.stream().allMatch(material -> material.porosity().isEmpty())) {
      throw new InputException(
          particles.get(0).origin()
              + ": particles need a porosity; add 'porosity' to the [[material]]");
    }
    noteIdleKeys(particles.isEmpty());
    Entry exact = root.has("exact") ? root.table("exact").allow("pressure", "flux") : null;
    Field[] exactFlux = exact != null && exact.has("flux") ? formulas.vector(exact, "flux") : null;
    if (exact != null && exactFlux != null) {
      requireLength(exact, "flux", exactFlux.length);
    }
    List<Case.Probe> probes =
        Site.all(root, "probe", files, "z").stream().map(this::probe).toList();
    Schedule schedule = root.has("time") ? schedule(root.table("time")) : null;
    Field exactPressure =
        exact != null && exact.has("pressure") ? formulas.field(exact, "pressure") : null;
    Queries queries = new QueryTables(root, mesh, formulas).read(files);
    List<Calibration.Observation> observations =
        new ObservationTables(root, mesh, formulas, files).read();
    formulas.readings.checkStart();
    warnings.addAll(formulas.unused());
    warnings.addAll(root.parameters.warnings());
    Stream<Field> coefficients =
        Stream.of(
                Stream.ofNullable(schedule).flatMap(run -> run.initialPressure().stream()),
                Stream.ofNullable(exactPressure),
                Stream.ofNullable(exactFlux).flatMap(Arrays::stream))
            .flatMap(some -> some);
    return new Case(
        root.file,
        problem,
        refine,
        probes,
        particles,
        schedule,
        exactPressure,
        exactFlux,
        queries,
        root.parameters.finish(
            problem, coefficients, List.copyOf(formulas.tables.fitted.values()), observations),
        files.inputs.stream().distinct().toList(),
        notices,
        warnings);
  }

  /** The mesh with the case's local refinements, in their order. */
  private Mesh refined(List<Well> wells) {
    Mesh fine = mesh;
    for (Entry entry : root.tables("refinement")) {
      entry.allow("levels", "axes", "region", "where", "faces", "at", "well");
      boolean faces = entry.flag("faces", false);
      if (Stream.of(
                  entry.has("at"),
                  entry.has("well"),
                  faces || entry.has("region") || entry.has("where"))
              .filter(given -> given)
              .count()
          > 1) {
        throw entry.error(
            "",
            "a refinement takes one of 'at', 'well', or 'region' and 'where'; write an entry for each");
      }
      int levels = entry.has("levels") ? entry.integer("levels") : 1;
      Refinement chosen =
          entry.at(
              "levels",
              () ->
                  entry.has("at")
                      ? Refinement.around(point(entry, "at"), levels)
                      : entry.has("well")
                          ? Refinement.around(wellNamed(entry, wells), levels)
                          : faces
                              ? Refinement.along(formulas.region(entry, mesh, true), levels)
                              : Refinement.in(formulas.region(entry, mesh, false), levels));
      Refinement directed =
          entry.has("axes") ? entry.at("axes", () -> chosen.withAxes(entry.text("axes"))) : chosen;
      Mesh coarse = fine;
      fine = entry.at("", () -> directed.apply(coarse));
    }
    return fine;
  }

  private static Well wellNamed(Entry entry, List<Well> wells) {
    String name = entry.text("well");
    return wells.stream()
        .filter(well -> well.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                entry.error(
                    "well",
                    "no well is called "
                        + Words.quote(name)
                        + Words.suggest(name, wells.stream().map(Well::name).toList())));
  }

  /** Keys that are right to give, but that this run has no use for. */
  private void noteIdleKeys(boolean noParticles) {
    for (Entry entry : root.tables("material")) {
      for (String key : List.of("storage", "specific_yield")) {
        if (entry.has(key) && !root.has("time")) {
          notices.add(
              entry.origin(key)
                  + ": "
                  + key
                  + " has no effect on steady flow; add [time] for a transient run");
        }
      }
      if (entry.has("porosity") && noParticles) {
        notices.add(
            entry.origin("porosity")
                + ": porosity has no effect without a [[particle]]; water is stored by 'storage'");
      }
      if (entry.has("permeability")
          && entry.items("permeability").size() == 3
          && mesh.spaceDimension() == 2) {
        notices.add(
            entry.origin("permeability")
                + ": the entries for z have no effect on this 2D mesh, whose second axis is y");
      }
    }
    if (root.has("exact") && root.table("exact").keys().isEmpty()) {
      warnings.add(root.origin("exact") + ": [exact] has no effect; give it a pressure or a flux");
    }
  }

  private void requireLength(Entry entry, String key, int length) {
    if (length < mesh.spaceDimension() || length > 3) {
      throw entry.error(
          key, key + " needs " + mesh.spaceDimension() + " components on this mesh, not " + length);
    }
  }

  private double[] point(Entry entry, String key) {
    requireLength(entry, key, entry.numbers(key).length);
    return entry.numbers(key);
  }

  private Fluid fluid() {
    if (!root.has("fluid")) {
      return Fluid.UNIT;
    }
    Entry entry = root.table("fluid").allow("viscosity", "density", "gravity");
    return new Fluid(
        entry.has("viscosity") ? formulas.field(entry, "viscosity") : Fluid.UNIT.viscosity(),
        entry.has("gravity") || entry.has("density")
            ? formulas.field(entry, "density")
            : Fluid.UNIT.density(),
        entry.has("gravity") ? point(entry, "gravity") : new double[0]);
  }

  private Material material(Entry entry) {
    entry.allow(
        Stream.concat(Stream.of("region", "where", "name"), PROPERTIES.stream())
            .toArray(String[]::new));
    if (PROPERTIES.stream().noneMatch(entry::has)) {
      warnings.add(
          entry.origin("")
              + ": this [[material]] has no effect; give it a permeability, source, porosity or storage");
    }
    Material material = Material.in(formulas.region(entry, mesh, false));
    material = entry.has("retention") ? material.withRetention(retention(entry)) : material;
    material =
        entry.has("specific_yield")
            ? material.withSpecificYield(notNegative(entry, "specific_yield"))
            : material;
    material =
        entry.has("bottom") ? material.withBottom(formulas.field(entry, "bottom")) : material;
    material = entry.has("top") ? material.withTop(formulas.field(entry, "top")) : material;
    material =
        entry.has("permeability")
            ? material.withPermeability(formulas.permeability(entry, "permeability"))
            : material;
    material =
        entry.has("source") ? material.withSource(formulas.field(entry, "source")) : material;
    material =
        entry.has("porosity") ? material.withPorosity(notNegative(entry, "porosity")) : material;
    return entry.has("storage") ? material.withStorage(notNegative(entry, "storage")) : material;
  }

  private Retention retention(Entry material) {
    requireWaterTable(material, "retention");
    Entry entry = material.table("retention");
    entry.value("model");
    return switch (entry.choice("model", "", "gardner", "van-genuchten", "sharp")) {
      case "gardner" ->
          entry.allow("model", "alpha").at("alpha", () -> Retention.gardner(entry.number("alpha")));
      case "van-genuchten" ->
          entry
              .allow("model", "alpha", "n")
              .at("n", () -> Retention.vanGenuchten(entry.number("alpha"), entry.number("n")));
      default -> entry.allow("model").at("model", () -> Retention.SHARP);
    };
  }

  private void requireWaterTable(Entry entry, String key) {
    if (!root.flag("water_table", false)) {
      throw entry.error(
          key, key + " needs a water table; add water_table = true above the first [table]");
    }
  }

  private Exchange exchange(Entry entry, String name) {
    entry.allow("name", "region", "where", "pressure", "leakance", "floor", "ceiling");
    Exchange exchange =
        Exchange.in(
            name,
            formulas.region(entry, mesh, false),
            formulas.field(entry, "pressure"),
            notNegative(entry, "leakance"));
    exchange = entry.has("floor") ? exchange.withFloor(formulas.field(entry, "floor")) : exchange;
    return entry.has("ceiling") ? exchange.withCeiling(formulas.field(entry, "ceiling")) : exchange;
  }

  /** Formulas that vary are checked where they are used. */
  private Field notNegative(Entry entry, String key) {
    Field field = formulas.field(entry, key);
    if (Formula.of(field).constant() < 0) {
      throw entry.error(key, key + " must not be negative");
    }
    return field;
  }

  private Boundary boundary(Entry entry) {
    entry.allow("region", "where", "name", "pressure", "flux", "leakance", "floor", "seepage");
    boolean seepage = entry.flag("seepage", false);
    if (!seepage && Stream.of("name", "pressure", "flux", "leakance").noneMatch(entry::has)) {
      throw entry.error(
          "", "this [[boundary]] does nothing; give it a pressure, flux, leakance or name");
    }
    Boundary boundary = Boundary.on(formulas.region(entry, mesh, true));
    boundary = entry.has("name") ? boundary.withName(entry.text("name")) : boundary;
    boundary =
        entry.has("pressure") ? boundary.withPressure(formulas.field(entry, "pressure")) : boundary;
    boundary = entry.has("floor") ? boundary.withFloor(formulas.field(entry, "floor")) : boundary;
    if (seepage) {
      requireWaterTable(entry, "seepage");
      boundary = boundary.withSeepage();
    }
    Boundary held =
        entry.has("leakance") ? boundary.withLeakance(notNegative(entry, "leakance")) : boundary;
    return entry.has("flux")
        ? entry.at("flux", () -> held.withFlux(formulas.vector(entry, "flux")))
        : held;
  }

  private Well well(Site site) {
    if (site.has("rate") && site.has("pressure")) {
      throw new InputException(
          (site.entry().has("file") ? site.origin() : site.entry().origin("pressure"))
              + ": a well takes a 'rate' or a 'pressure', and the other follows; remove one");
    }
    Well bare = screen(site);
    Well held = site.has("pressure") ? bare.withPressure(site.field("pressure", formulas)) : bare;
    Well bored =
        site.has("radius")
            ? site.entry().at("radius", () -> held.withRadius(site.number("radius", formulas)))
            : held;
    return site.has("skin")
        ? site.entry().at("skin", () -> bored.withSkin(site.number("skin", formulas)))
        : bored;
  }

  private Well screen(Site site) {
    double[][] path = site.path(mesh, formulas);
    Field rate = site.has("pressure") ? Field.constant(0) : site.field("rate", formulas);
    return path.length == 1 && !site.entry().has("path")
        ? Well.at(site.name(), rate, path[0])
        : site.entry().at("path", () -> Well.along(site.name(), rate, path));
  }

  private Case.Probe probe(Site site) {
    double[][] path = site.path(mesh, formulas);
    // A piezometer's screen is read at its middle.
    boolean screen = site.points().length < path.length;
    if (path.length > 1 && !screen) {
      throw new InputException(
          site.origin() + ": a probe is one point; read a line with [[profile]]");
    }
    return new Case.Probe(
        site.name(),
        screen ? Vectors.scaled(0.5, Vectors.plus(path[0], 1, path[1])) : path[0],
        site.origin());
  }

  private Case.Particles particles(Entry entry, String name, List<Well> wells) {
    entry.allow("name", "at", "region", "where", "well", "count", "radius", "backward", "max_time");
    if (Stream.of(entry.has("at"), entry.has("well"), entry.has("region") || entry.has("where"))
            .filter(given -> given)
            .count()
        != 1) {
      throw entry.error(
          "", "a particle needs one of 'at', 'well', or faces chosen by 'region' and 'where'");
    }
    if ((entry.has("at") && entry.has("count")) || (entry.has("radius") && !entry.has("well"))) {
      throw entry.error("", "'count' goes with 'well' or 'region', and 'radius' with 'well'");
    }

    int count = entry.has("count") ? entry.integer("count") : 20;
    Release start =
        entry.at(
            "count",
            () ->
                entry.has("at")
                    ? Release.at(point(entry, "at"))
                    : entry.has("well")
                        ? Release.around(
                            wellNamed(entry, wells).name(),
                            count,
                            entry.has("radius") ? entry.number("radius") : 0)
                        : Release.along(formulas.region(entry, mesh, true), count));
    Release limited =
        entry.has("max_time")
            ? entry.at("max_time", () -> start.withTimeLimit(entry.number("max_time")))
            : start;
    return new Case.Particles(
        name,
        entry.flag("backward", false) ? limited.backward() : limited,
        entry.has("at") ? point(entry, "at") : null,
        entry.has("well") && entry.flag("backward", false),
        entry.origin("at"));
  }

  private Schedule schedule(Entry entry) {
    entry.allow("end", "start", "initial_pressure", "outputs", "tolerance", "max_step");
    Schedule schedule = entry.at("end", () -> Schedule.until(entry.number("end")));
    if (!entry.value("initial_pressure").equals("steady")) {
      schedule = schedule.withInitialPressure(formulas.field(entry, "initial_pressure"));
    }
    schedule = change(entry, "outputs", schedule, old -> old.withOutputs(entry.numbers("outputs")));
    schedule =
        change(entry, "tolerance", schedule, old -> old.withTolerance(entry.number("tolerance")));
    return change(
        entry, "max_step", schedule, old -> old.withLongestStep(entry.number("max_step")));
  }

  private static Schedule change(
      Entry entry, String key, Schedule schedule, UnaryOperator<Schedule> change) {
    return entry.has(key) ? entry.at(key, () -> change.apply(schedule)) : schedule;
  }
}
