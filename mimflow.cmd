@echo off
rem Runs mimflow on Windows. In a checkout it first builds whatever has changed; in the archive it
rem runs lib\. MIMFLOW_JAVA_OPTS adds options for Java, such as -Xmx8g.
rem Paths may hold brackets, & and !, so they stay in quotes and out of bracketed blocks.
setlocal DisableDelayedExpansion
set "here=%~dp0"
set "lib=%here%lib"

set "java="
for %%j in (java.exe) do set "java=%%~$PATH:j"
if not defined JAVA_HOME goto check_java
set "java=%JAVA_HOME:"=%\bin\java.exe"

:check_java
if not defined java goto no_java
if not exist "%java%" goto no_java
rem No Java before 17 knows this option.
"%java%" --enable-native-access=ALL-UNNAMED -version >nul 2>&1
if errorlevel 1 goto no_java

if not exist "%here%pom.xml" goto run
set "build=%here%.build\windows"
set "lib=%build%\lib"
if not exist "%lib%\java.options" goto build
rem A copy of the sources stands for the last build, and xcopy lists what is newer.
call :copy_sources /l >"%build%\newer"
"%SystemRoot%\System32\find.exe" "pom.xml" <"%build%\newer" >nul
if not errorlevel 1 goto build
"%SystemRoot%\System32\find.exe" "main" <"%build%\newer" >nul
if errorlevel 1 goto run

:build
set "mvn="
for %%m in (mvn.cmd) do set "mvn=%%~$PATH:m"
if not defined mvn goto no_maven
echo mimflow: building, which takes a minute the first time>&2
if exist "%lib%" rmdir /s /q "%lib%"
if not exist "%build%" mkdir "%build%"
call :copy_sources >nul
pushd "%here%"
for %%m in (meshes plugin adapters) do if exist %%m\target\classes rmdir /s /q %%m\target\classes
for /d %%d in (adapters\target\mimflow-*) do rmdir /s /q "%%d"
call mvn.cmd -B -q -Dquick -Dmaven.test.skip package -pl adapters -am >.build\windows\log 2>&1 <nul
set "status=%errorlevel%"
rem The program runs from a copy of the jars, which a later Maven run cannot change beneath it.
if %status% equ 0 for /d %%d in (adapters\target\mimflow-*) do xcopy /i /q /y "%%d\%%~nxd\lib" .build\windows\lib >nul
popd
if not exist "%lib%\java.options" goto failed

:run
pushd "%lib%"
for %%j in (mimflow-adapters-*.jar) do set "jar=%%~nxj"
popd
"%java%" "@%lib%\java.options" %MIMFLOW_JAVA_OPTS% -jar "%lib%\%jar%" %*
exit /b %errorlevel%

:copy_sources
for %%m in (. meshes plugin adapters) do xcopy /d /i /y %1 "%here%%%m\pom.xml*" "%build%\seen\%%m"
for %%m in (meshes plugin adapters) do xcopy /d /i /s /y %1 "%here%%%m\src\main" "%build%\seen\%%m\main"
exit /b

:no_java
echo error: Java 17 or later is needed; install a JDK such as Eclipse Temurin, or correct JAVA_HOME>&2
exit /b 2

:no_maven
echo error: building mimflow needs Maven, with mvn.cmd on the PATH; install it, or use the archive>&2
exit /b 2

:failed
echo error: the build failed; its output is in "%build%\log">&2
exit /b 1
