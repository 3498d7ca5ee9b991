using System.Text.Json.Nodes;

namespace Shockline.Tests;

public class NoticeTests
{
    [Fact]
    public void Every_package_that_the_tool_ships_is_named_in_the_notices()
    {
        string notices = File.ReadAllText(Path.Combine(Sandbox.Repository, "THIRD-PARTY-NOTICES.txt"));
        JsonNode manifest = JsonNode.Parse(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "shockline.deps.json"))
        );
        string[] shipped =
        [
            .. manifest["libraries"]
                .AsObject()
                .Where(library => (string)library.Value["type"] == "package")
                .Select(library => library.Key.Split('/')[0].Split(".NativeAssets")[0]),
        ];
        Assert.Contains("PureHDF", shipped);
        Assert.All(shipped, name => Assert.Contains(name, notices));
    }
}
