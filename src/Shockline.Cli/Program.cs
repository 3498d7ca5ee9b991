using System.Runtime.InteropServices;
using System.Text;
using Shockline.Cli;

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

// Console.Out would first send mode-setting codes to a terminal, and into the output that mpirun gathers.
using var output = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };
using var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
return App.Run(args, new Terminal(output, error, !Console.IsErrorRedirected, interruption.Token));
