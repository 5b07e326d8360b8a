@echo off
rem Runs Cinchona from an unpacked package.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
if exist "%~dp0..\runtime\bin\java.exe" set "JAVA=%~dp0..\runtime\bin\java"
"%JAVA%" -Dcinchona.terminal=true %JAVA_OPTS% -jar "%~dp0..\lib\cinchona.jar" %*
exit /b %ERRORLEVEL%
