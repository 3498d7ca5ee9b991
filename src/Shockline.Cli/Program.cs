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
Console.OutputEncoding = new UTF8Encoding(false);
return App.Run(args, new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected, interruption.Token));
