"""Finds Java and the jars."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from ._errors import Error

HOME = Path(__file__).resolve().parent / "_home"

_OLDEST_JAVA = 17
_CURE = (
    f"install Java {_OLDEST_JAVA} or later (Debian: apt install default-jre-headless; "
    "Windows: Eclipse Temurin), or correct JAVA_HOME"
)


def executable() -> str:
    home = os.environ.get("JAVA_HOME", "").strip('"')
    java = shutil.which("java", path=os.path.join(home, "bin") if home else None)
    if java is None:
        raise Error(f"no Java was found {f'in {home}' if home else 'on the PATH'}; {_CURE}")
    # Unlike -version, this starts no JVM. Java 8 calls itself 1.8.
    answer = subprocess.run([java, "-fullversion"], capture_output=True, stdin=subprocess.DEVNULL)
    version = re.search(rb'version "(?:1\.)?(\d+)', answer.stderr + answer.stdout)
    if version is None:
        raise Error(f"{java} does not work; {_CURE}")
    if int(version[1]) < _OLDEST_JAVA:
        raise Error(f"{java} is Java {int(version[1])}; {_CURE}")
    return java


def command(main_class: str) -> list[str]:
    # The second is where the SDK keeps them.
    for folder in (HOME / "lib", HOME.parents[2] / "java"):
        for jar in folder.glob("mimflow-adapters-*.jar"):
            return [
                executable(),
                f"@{folder / 'java.options'}",
                "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
                "--enable-native-access=ALL-UNNAMED",
                *os.environ.get("MIMFLOW_JAVA_OPTS", "").split(),
                *("-cp", str(jar), main_class),
            ]
    raise Error("this copy of mimflow has no jars; install the wheel that 'mvn package' makes")


def environment() -> dict[str, str]:
    """Java 17 takes the encoding of file names from the locale."""
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_CTYPE", "LANG"))
    plain = next(filter(None, names), "C") in ("C", "POSIX")
    return {**os.environ, **({"LC_ALL": "C.UTF-8"} if plain else {})}
