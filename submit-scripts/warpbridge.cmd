@echo off
rem The launcher for Windows. docs/installing.md lists the variables that it reads.
setlocal DisableDelayedExpansion
set "root=%~dp0.."
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
"%java%" -version >nul 2>&1 || goto missing
set "jar=%root%\lib\warpbridge.jar"
if not exist "%root%\pom.xml" goto run
set "jar=%root%\spark-job\target\warpbridge.jar"
"%java%" "%root%\spark-job\src\build\java\Build.java" "%root%" || exit /b 1
:run
"%java%" -cp "%jar%" warpbridge.launcher.Launcher run "%root%" %*
exit /b %errorlevel%
:missing
echo warpbridge: there is no Java. Install Java 17 or later, or point JAVA_HOME at one. 1>&2
exit /b 1
