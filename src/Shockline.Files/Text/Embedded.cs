using System.Reflection;

namespace Shockline.Files;

internal static class Embedded
{
    public static string Version => typeof(Embedded).Assembly.GetName().Version!.ToString(3);

    public static string Text(string name, Assembly? assembly = null)
    {
        using var reader = new StreamReader((assembly ?? typeof(Embedded).Assembly).GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
