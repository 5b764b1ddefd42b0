@echo off
rem Runs records-mcp from the unpacked archive, or from a checkout after "mvn package".
setlocal
set "JAR=%~dp0..\lib\records-mcp.jar"
if not exist "%JAR%" set "JAR=%~dp0..\target\records-mcp.jar"
if not exist "%JAR%" (
  echo records-mcp is not built yet. Run: mvn -DskipTests package 1>&2
  exit /b 2
)
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
if exist "%~dp0..\runtime" set "JAVA=%~dp0..\runtime\bin\java"
"%JAVA%" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:CompileThresholdScaling=0.1 -Xlog:disable -Xlog:all=error:stderr -Xms64m -Xmx512m %RECORDS_MCP_JAVA_OPTS% -jar "%JAR%" %*
exit /b %ERRORLEVEL%
