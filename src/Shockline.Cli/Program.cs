using System.Runtime.InteropServices;
using System.Text;
using Shockline.Cli;

// .NET would send the terminal's mode-setting codes before any output, and mpirun passes them on to files and pipes.
Environment.SetEnvironmentVariable("TERM", null);
if (args is ["run", ..])
    WarmUp.Start();

// The first signal asks the command to stop and keep its work; a second one ends the process at once.
using var interruption = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = Encoding.UTF8;

using var output = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };
using var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
return App.Run(args, new Terminal(output, error, !Console.IsErrorRedirected, interruption.Token));
