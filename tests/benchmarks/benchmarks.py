"""Whole-process benchmarks. Each prints a Markdown table.

SPE10_DATA may name a folder with spe10.grdecl.gz and spe10-layer85.txt; without it, the cases that
need them are left out. Likewise PUMPING_CASES may name one with real pumping tests to fit.
 ROUNDS (default 3) sets how many runs give each median.
"""
import functools
import json
import math
import operator
import os
import pathlib
import random
import statistics
import subprocess
import sys
import tempfile
import time

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parent.parent
ROUNDS = int(os.environ.get("ROUNDS", 3))
SCRATCH = tempfile.TemporaryDirectory()
WORK = pathlib.Path(SCRATCH.name)


def measure(*command, may_fail=False, rounds=ROUNDS):
    """Median wall seconds and peak megabytes, and what the last run printed."""
    seconds, megabytes = [], []
    for _ in range(rounds):
        start = time.perf_counter()
        with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE) as process:
            printed = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status and may_fail:
            return math.inf, math.inf, b""
        if status:
            sys.exit(f"failed: {command}")
        seconds.append(time.perf_counter() - start)
        megabytes.append(usage.ru_maxrss / 1024)
    return statistics.median(seconds), statistics.median(megabytes), printed


def solve(case, *flags):
    seconds, megabytes, printed = measure(ROOT / "mimflow", "solve", case, "--json", *flags)
    return seconds, megabytes, json.loads(printed)


def table(heading, rows):
    print("\n| " + " | ".join(heading) + " |\n" + "|---" * len(heading) + "|")
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)


def saved(name, text):
    (WORK / name).write_text(text)
    return WORK / name


def cases():
    found = {name: HERE / f"cases/{name}.toml" for name in ("holes", "cavity", "cube")}
    for name in ("channels", "spe10") if "SPE10_DATA" in os.environ else ():
        text = (HERE / f"cases/{name}.toml").read_text()
        data = os.path.abspath(os.environ["SPE10_DATA"])
        found[name] = saved(f"{name}.toml", text.replace("SPE10_DATA", data))
    return found


def runs():
    def row(name, case):
        seconds, megabytes, report = solve(case)
        stages = (report["seconds"].get(stage, "-") for stage in heading[4:-3])
        # The JIT uses a spare core beside a single thread, so one core is the slower of the two.
        core = min(os.sched_getaffinity(0))
        pinned = measure("taskset", "-c", core, ROOT / "mimflow", "solve", case, "--json")[0]
        others = solve(case, "--threads", 1)[0], pinned, solve(case, "--bounds")[0]
        ratios = (other / seconds for other in others)
        return name, report["solver"]["iterations"], seconds, round(megabytes), *stages, *ratios

    heading = "case iterations seconds MB read condense precondition solve recover".split()
    heading += ["one thread / all", "one core / all", "with bounds / without"]
    table(heading, (row(*item) for item in cases().items()))


def cost(case, *flags):
    """Cells, iterations, seconds and megabytes."""
    seconds, megabytes, report = solve(case, *flags)
    return report["mesh"]["cells"], report["solver"]["iterations"], seconds, round(megabytes)


def stronger(name, ratio=1000):
    """A case with another ratio than 5:1 in its tensor."""
    text = (HERE / f"cases/{name}.toml").read_text().replace("4*", f"{ratio - 1}*")
    return saved(f"{name}-{ratio}.toml", text.replace(f'"{name}', f'"{HERE}/cases/{name}'))


def scaling():
    known = cases() | {f"{name}, 1000:1": stronger(name) for name in ("holes", "cavity")}
    known["thin"] = HERE / "cases/thin.toml"
    levels = {"holes": (1, 3, 5), "holes, 1000:1": (0, 2, 3), "cavity, 1000:1": (0, 1)}
    levels |= {name: (0, 1, 2) for name in ("cavity", "cube", "thin")}
    rows = ((name, *cost(known[name], "--refine", r)) for name in levels for r in levels[name])
    table(["case", "cells", "iterations", "seconds", "MB"], rows)


def threads():
    """In pairs of runs, since the machine's speed drifts."""

    def row(name, refine):
        command = (ROOT / "mimflow", "solve", cases()[name], "--json", "--refine", refine)
        pairs = [
            (measure(*command, rounds=1)[0], measure(*command, "--threads", 1, rounds=1)[0])
            for _ in range(ROUNDS)
        ]
        gains = [one / both for both, one in pairs]
        return name, pairs[-1][0], statistics.median(gains), min(gains), max(gains)

    rows = (row(*pair) for pair in (("holes", 5), ("cavity", 2), ("cube", 2)))
    table(["largest case", "seconds", "one thread / all", "least", "most"], rows)


def jumps():
    """SPE10 on cells that each hold 64 or 8 of its values."""
    if "spe10" in cases():
        pairs = ((2, 0), (3, 0), (1, 1), (2, 1))
        rows = ((n, *cost(cases()["spe10"], "--order", n, "--refine", r)) for n, r in pairs)
        table(["N", "cells", "iterations", "seconds", "MB"], rows)


def plans():
    """Each plan where it is chosen, in turns with the best other that ends in 1.5 times that."""

    def row(case, *flags):
        command = (ROOT / "mimflow", "solve", case, "--json", *flags)
        seconds, megabytes, printed = measure(*command, rounds=1)
        plan = json.loads(printed)["solver"]["plan"]
        label = " ".join(map(str, (case.stem, *flags)))
        limited = ("timeout", 1.5 * seconds, *command, "--plan")
        slower, larger, other = min(
            (*measure(*limited, name, may_fail=True, rounds=1)[:2], name) for name in names - {plan}
        )
        if slower == math.inf:
            return plan, label, seconds, "", "over 1.5", ""
        ratio = statistics.median(
            measure(*command, "--plan", other, rounds=1)[0] / measure(*command, rounds=1)[0]
            for _ in range(ROUNDS)
        )
        return plan, label, seconds, other, ratio, larger / megabytes

    names = set("direct bddc multilevel cell-centred two-point multigrid sub-cells".split())
    names.add("matrix-free")
    known = cases() | {name: HERE / f"cases/{name}.toml" for name in ("thin", "layers")}
    rows = (
        (stronger("holes"), "--refine", 2),
        (stronger("holes", 9), "--tolerance", 1e-12),
        (stronger("cube", 300), "--order", 2, "--refine", 3),
        (known["layers"], "--tolerance", 1e-6),
        (stronger("cube", 1), "--order", 1, "--refine", 4),
        (known["holes"], "--order", 1, "--refine", 5),
        (known["thin"], "--refine", 1),
        (known["cube"],),
    )
    heading = ["plan", "case", "seconds", "next best", "its time, over ours", "its memory"]
    table(heading, (row(*words) for words in rows))


def transient():
    """The layered aquifer on fewer cells, with a well that pumps for half of the run."""
    pumping = """
        [[material]]
        storage = 1e-4
        [[well]]
        name = "W"
        at = [2020, 2020, 45]
        rate = "if(t < 10, -1000, 0)"
        [time]
        end = 20
        initial_pressure = "steady"
        tolerance = 1e-3"""

    def row(order, cells):
        text = (HERE / "cases/layers.toml").read_text().replace("200, 200, 25", cells) + pumping
        seconds, _, report = solve(saved("pumped.toml", text), "--order", order)
        effort = report["solver"]["plan"], report["time"]["steps"], report["solver"]["iterations"]
        return order, report["mesh"]["cells"], *effort, seconds

    rows = (row(*pair) for pair in ((1, "100, 100, 10"), (2, "25, 25, 5")))
    table(["N", "cells", "plan", "steps", "iterations", "seconds"], rows)


def adapt():
    """The dam as it stands, and to three accuracies."""

    def row(*flags):
        seconds, _, report = solve(ROOT / "examples/dam/case.toml", "--quiet", *flags)
        return (flags or "-")[-1], report["order"], report["unknowns"], seconds

    rows = (row(*flags) for flags in [(), *(("--accuracy", goal) for goal in (1e-4, 1e-6, 1e-8))])
    table(["accuracy", "N", "unknowns", "seconds"], rows)


def accuracy():
    """The coarsest refinement of the paper's curved test that reaches each flux error."""

    def row(order):
        cells, refine, error = [], -1, math.inf
        for goal in goals:
            while error > goal and order**2 * 4 ** (refine + 1) <= 2**18:
                refine += 1
                tolerance = min(1e-8, goal / 1000)
                flags = ("--order", order, "--refine", refine, "--tolerance", tolerance)
                seconds, _, report = solve(ROOT / "examples/paper-anisotropic/curved.toml", *flags)
                error = report["error"]["flux"]
            cells.append(f"{seconds:.2f} s" if error <= goal else "over 4 M sub-cells")
        return order, *cells

    goals = (1e-2, 1e-5, 1e-9)
    table(["N", *(f"error {goal:g}" for goal in goals)], map(row, range(1, 9)))


def sensitivities():
    """A flow's derivatives by a parameter in each of so many zones, against the plain solve."""

    def row(name, count):
        text = cases()[name].read_text().replace('mesh = "', f'mesh = "{HERE}/cases/')
        zones = "".join(
            f'[[material]]\nwhere = "mod(floor(997*x + 991*y), {count + 1}) == {i}"\n'
            f'permeability = "k{i}"\n'
            for i in range(count)
        )
        values = "".join(f"k{i} = {1 + i / count}\n" for i in range(count))
        case = saved("zones.toml", f"{text}{zones}[parameters]\n{values}")
        before = os.times().children_user
        seconds, _, report = solve(case)
        between = os.times().children_user
        both = solve(case, "--sensitivity", "boundary_flux.right")[0]
        work = (os.times().children_user - between) / (between - before)
        return name, report["solver"]["plan"], count, seconds, both / seconds, work

    rows = (row(name, count) for name in ("holes", "cavity", "cube") for count in (1, 50))
    heading = ["case", "plan", "parameters", "seconds", "with derivatives / without"]
    table([*heading, "the same in processor time"], rows)


def field_case():
    """100 heads with noise, made on a smooth random permeability, to fit 1,000 values to."""
    draw = random.Random(1)
    waves = "+".join(
        f"cos({draw.gauss(0, 1):.4f}*x/400 + {draw.gauss(0, 1):.4f}*y/400 + {draw.random()}*2*pi)"
        for _ in range(32)
    )
    model = """mesh = { cells = [80, 50], upper = [4000, 2500] }
        boundary = [{ region = "left", pressure = 20 }, { region = "right", pressure = 10 }]
        well = [{ at = [1230, 1620], rate = -300 }, { at = [2870, 830], rate = -300 }]
        material = [{ permeability = "%s", source = 1e-4 }]
        """
    points = [[draw.uniform(50, 3950), draw.uniform(50, 2450)] for _ in range(100)]
    probes = "".join(f"[[probe]]\nat = {point}\n" for point in points)
    heads = solve(saved("truth.toml", model % f"100*exp(({waves})/4)" + probes))[2]["probes"]
    field = """[fields.k]
        values = 100
        grid = { cells = [40, 25], spacing = [100, 100] }
        fit = { length = 500 }
        """
    observations = "".join(
        f"[[observation]]\nat = {at}\nvalue = {draw.gauss(head['pressure'], 0.02)}\nerror = 0.02\n"
        for at, head in zip(points, heads.values())
    )
    return saved("field.toml", model % "k" + field + observations)


def fitting():
    def row(case):
        seconds, _, printed = measure(ROOT / "mimflow", "fit", case, "--json")
        report = json.loads(printed)
        counts = (report["fit"][key] for key in ("data", "iterations", "solves", "sum_of_squares"))
        return f"{case.parent.name}/{case.stem}", report["unknowns"], *counts, seconds

    tests = [ROOT / "examples/pump-fit/case.toml"]
    if "PUMPING_CASES" in os.environ:
        found = sorted(pathlib.Path(os.environ["PUMPING_CASES"]).glob("*.toml"))
        tests += [case for case in found if "[[observation]]" in case.read_text()]
    heading = ["case", "unknowns", "data", "iterations", "solves", "sum of squares", "seconds"]
    table(heading, map(row, [*tests, field_case()]))


def water_table():
    """The relative errors against closed forms, and for the valley against MODFLOW 6."""

    def row(name, key, exact, *flags):
        seconds, _, report = solve(HERE / f"cases/water-table/{name}.toml", *flags)
        found = functools.reduce(operator.getitem, key.split("."), report)
        label = " ".join(map(str, (name, *flags)))
        return label, key, found / exact - 1, report["solver"]["iterations"], seconds

    rows = (
        ("block", "boundary_flux.right", 17.5),
        ("block", "probes.middle.water_table", 20.430408),
        ("block", "seepage.right.top", 12.7059138),
        ("block", "boundary_flux.right", 17.5, "--accuracy", 3e-4),
        ("kozeny", "boundary_flux.drain", 4),
        ("kozeny", "probes.middle.water_table", 8),
        ("tracy", "probes.a.pressure", 5.575661732),
        ("tracy-wetting", "probes.a.pressure", 5.150104651),
        ("dupuit", "probes.a.pressure", 17.106723824),
        ("mound", "probes.a.pressure", 1.040625),
        ("valley", "exchanges.river", -82.628),
    )
    table(["case", "key", "error", "Newton steps", "seconds"], (row(*words) for words in rows))


def solid_dam():
    """The rectangular dam in 3D, with a million unknowns, beside its saturated twin."""
    text = (HERE / "cases/water-table/block.toml").read_text().replace("[8, 1]", "[8, 8, 1]")
    text = text.replace("cells = [16, 24], upper = [16,", "cells = [20, 19, 24], upper = [16, 16,")
    twin = text.replace("water_table = true", "").replace("seepage = true", "")

    def row(name, case):
        seconds, megabytes, report = solve(saved("solid.toml", case))
        return name, report["unknowns"], report["solver"]["iterations"], seconds, megabytes

    rows = (row(*pair) for pair in (("saturated", twin), ("water table", text)))
    table(["dam", "unknowns", "iterations", "seconds", "MB"], rows)


def unconfined():
    """A water table in 3D at order 1, as MODFLOW's users would model it."""
    seconds, megabytes, report = solve(HERE / "cases/unconfined.toml")
    row = report["mesh"]["cells"], report["solver"]["iterations"], seconds, megabytes
    table(["cells", "Newton steps", "seconds", "MB"], [row])


def family():
    """The seeded dams, hillsides and plan views of the tests' WaterTableFamily."""
    path = f"{ROOT}/plugin/target/test-classes:{ROOT}/.build/lib/*"
    main = "org.mimflow.darcy.WaterTableFamily"
    subprocess.run(["java", "-cp", path, main, "1000", "1240"], check=True)


def start():
    table(["case", "seconds"], [("examples/ring", solve(ROOT / "examples/ring/case.toml")[0])])


def reader():
    script = saved(
        "cube.geo",
        'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 101;'
        "Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};"
        "Physical Surface(1) = {1}; Physical Volume(2) = {1};\n",
    )
    program = saved(
        "Read.java",
        "public class Read { public static void main(String[] a) {"
        "var file = java.nio.file.Path.of(a[0]); if (a.length == 1) "
        "org.mimflow.mesh.Gmsh.read(file);"
        "else org.mimflow.mesh.internal.msh.MshReader.read(file, false); } }",
    )
    jars = f"{ROOT}/.build/lib/*"
    subprocess.run(["javac", "-cp", jars, program], check=True)

    def row(name, *flags):
        mesh = WORK / "cube.msh"
        subprocess.run(["gmsh", "-3", "-v", "1", *flags, "-o", mesh, script], check=True)
        java = ("java", "-XX:+UseSerialGC", "-XX:+UseTransparentHugePages", "-cp", f"{jars}:{WORK}")
        ours = (measure(*java, "Read", mesh, *more)[0] for more in (["parse"], []))
        return name, measure("gmsh", "-v", 1, mesh, "-parse_and_exit")[0], *ours

    formats = (("4.1 ASCII",), ("4.1 binary", "-bin"), ("2.2 ASCII", "-format", "msh22"))
    heading = ["a million hexahedra", "Gmsh, s", "mimflow parses, s", "and connects and checks, s"]
    table(heading, (row(*words) for words in formats))


def particles():
    release = '[[material]]\nporosity = 0.2\n[[particle]]\nregion = "left"\ncount = 10000\n'
    if "channels" in cases():
        report = solve(saved("paths.toml", cases()["channels"].read_text() + release))[2]
        arrived = sum(path["exit"] == "right" for path in report["particles"].values())
        table(["reached the outlet", "seconds"], [(arrived, report["seconds"]["particles"])])


def kernels():
    command = ["gcc", "-Ofast", "-march=native", "-mprefer-vector-width=512", "-funroll-loops"]
    subprocess.run([*command, "-fopenmp", HERE / "machine.c", "-o", WORK / "limits"], check=True)
    subprocess.run([WORK / "limits"], check=True)
    jmh = ("jmh-core", "jmh-generator-annprocess")
    libraries = [f"org.openjdk.jmh:{name}:1.37" for name in jmh]
    libraries += ["net.sf.jopt-simple:jopt-simple:5.0.4", "org.apache.commons:commons-math3:3.6.1"]
    for library in libraries:
        copy = ["dependency:copy", f"-Dartifact={library}", f"-DoutputDirectory={WORK}"]
        subprocess.run(["mvn", "-q", "-B", "-N", *copy], cwd=ROOT, check=True)
    path = f"{ROOT}/.build/lib/*:{WORK}/*:{WORK}"
    source = ROOT / "tests/src/test/java/org/mimflow/benchmarks/KernelBenchmark.java"
    processor = ["-processor", "org.openjdk.jmh.generators.BenchmarkProcessor"]
    subprocess.run(["javac", "-cp", path, *processor, "-d", WORK, source], check=True)
    results = ["-rf", "text", "-rff", WORK / "jmh.txt"]
    run = ["java", "-cp", path, "org.openjdk.jmh.Main", *results]
    subprocess.run(run, check=True, stdout=subprocess.DEVNULL)
    print(*(line for line in (WORK / "jmh.txt").open() if ":work" in line), sep="", end="")


def dealii():
    """It needs the SDK, which mvn package makes."""
    sdk = f"-DCMAKE_PREFIX_PATH={ROOT}/adapters/target/sdk"
    for words in (["-S", HERE / "dealii", "-B", WORK, sdk], ["--build", WORK]):
        subprocess.run(["cmake", *words], check=True, stdout=subprocess.DEVNULL)
    subprocess.run([WORK / "assembly"], check=True)


def cluster():
    def row(case, ranks, refine):
        peaks = saved("peaks", "")
        mpirun = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-np", ranks)
        timed = ("/usr/bin/time", "-a", "-o", peaks, "-f", "%M", ROOT / "mimflow")
        flags = ("--json", "--solver", "petsc", "--refine", refine)
        seconds, _, printed = measure(*mpirun, *timed, "solve", case, *flags)
        report, most = json.loads(printed), max(map(int, peaks.read_text().split()))
        effort = report["solver"]["iterations"], seconds, most // 1024
        return case.stem, ranks, report["unknowns"], *effort

    measure(ROOT / "mimflow", "solve", ROOT / "examples/ring/case.toml", "--solver", "petsc")
    runs = [(cases()["cavity"], *pair) for pair in ((1, 1), (2, 1), (4, 1), (2, 0), (2, 2))]
    runs += [(stronger("cavity"), 2, 1), (HERE / "cases/thin.toml", 2, 1)]
    rows = (row(*run) for run in runs)
    table(["case", "ranks", "unknowns", "iterations", "seconds", "MB a rank"], rows)


def kellogg():
    """Kellogg's case with exponent 0.1, and the energy of its exact flux."""
    gamma, rho, sigma, contrast = 0.1, math.pi / 4, -14.92256510455152, 161.4476387975881
    half = math.pi / 2
    branches = [
        (math.cos((half - sigma) * gamma), half - rho),
        (math.cos(rho * gamma), math.pi - sigma),
        (math.cos(sigma * gamma), math.pi + rho),
        (math.cos((half - rho) * gamma), 3 * half + sigma),
    ]
    angle = "mod(atan2(y, x), 2*pi)"
    a, b, c, d = (f"{size!r}*cos(({angle} - ({shift!r}))*{gamma})" for size, shift in branches)
    pressure = f"hypot(x, y)^{gamma}*if(y >= 0, if(x > 0, {a}, {b}), if(x < 0, {c}, {d}))"
    energy, steps = 0.0, 20000
    for quadrant, (size, _) in enumerate(branches):
        # |grad p|^2 is (gamma size)^2 r^(2 gamma - 2), which integrates along each ray.
        rays = (math.cos((i + 0.5) / steps * half / 2) ** (-2 * gamma) for i in range(steps))
        conductivity = contrast if quadrant % 2 == 0 else 1
        energy += conductivity * gamma * size**2 / 2 * half * math.fsum(rays) / steps
    text = f'material = [{{permeability = "if(x*y > 0, {contrast}, 1)"}}]\n'
    return text + f'boundary = [{{pressure = "{pressure}"}}]\n', energy


def bounds():
    """With no sources the true squared error is the exact energy less the computed one."""
    square = "mesh = { cells = [4, 4], lower = [-1, -1], upper = [1, 1] }\n"
    smooth = f"""mesh = "{ROOT}/examples/paper-anisotropic/warped-square.msh"
        material = [{{permeability = 1, source = "-(x^2 + y^2)*exp(x*y)"}}]
        boundary = [{{pressure = "exp(x*y)"}}]
        exact.flux = ["-y*exp(x*y)", "-x*exp(x*y)"]"""
    checkerboard = """material = [{permeability = "if(x*y > 0, 100, 1)"}]
        boundary = [{region = "left", pressure = 1}, {region = "right", pressure = 0}]"""
    problems = ((smooth, None), (square + checkerboard, 10), (square + kellogg()[0], kellogg()[1]))

    def ratio(text, energy, *flags):
        report = solve(saved("bounded.toml", text), "--bounds", *flags)[2]
        found = report["bounds"]
        true = math.sqrt(energy - found["flux_norm"] ** 2) if energy else report["error"]["flux"]
        return found["flux_error"] / true

    rows = (
        (n, 16 * 4**r, *(ratio(*problem, "--order", n, "--refine", r) for problem in problems))
        for n in (1, 2, 4, 8)
        for r in (0, 2)
    )
    table(["N", "cells", "smooth, curved", "checkerboard", "Kellogg"], rows)


ALL = (runs, scaling, threads, jumps, plans, transient, adapt, accuracy, start, reader, particles)
ALL += (water_table, solid_dam, unconfined, family)
ALL += (sensitivities, fitting, kernels, bounds, dealii, cluster)
KNOWN = {benchmark.__name__: benchmark for benchmark in ALL}
if not set(sys.argv[1:]) <= set(KNOWN):
    sys.exit("choose from: " + " ".join(KNOWN))
for chosen in sys.argv[1:] or KNOWN:
    KNOWN[chosen]()
