# Runs Cinchona from an unpacked package, with no cmd.exe to read the arguments again.
# It is not beside cinchona.cmd, since PowerShell would prefer it even where scripts are forbidden.
$package = Split-Path (Split-Path $PSScriptRoot)
$java = 'java'
if ($env:JAVA_HOME) { $java = Join-Path $env:JAVA_HOME 'bin/java' }
if (Test-Path -LiteralPath (Join-Path $package 'runtime/bin')) { $java = Join-Path $package 'runtime/bin/java' }
if (-not (Get-Command $java -ErrorAction SilentlyContinue)) {
  [Console]::Error.WriteLine('cinchona: cannot find Java; install Java 17 or later, or set JAVA_HOME')
  exit 1
}

$flags = @("$env:JAVA_OPTS" -split " " | Where-Object { $_ })
if (-not [Console]::IsErrorRedirected) { $flags += '-Dcinchona.terminal=true' }
# PowerShell makes a list of a word with commas.
$words = @(foreach ($word in $args) { if ($word -is [array]) { $word -join ',' } else { $word } })
& $java @flags -jar (Join-Path $package 'lib/cinchona.jar') @words
exit $LASTEXITCODE
