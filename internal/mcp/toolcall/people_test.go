package toolcall

import "testing"

func TestAnMCPClientIsNamedAsItsUsersKnowIt(t *testing.T) {
	for given, want := range map[[2]string]string{
		{"", "claude-ai"}: "Claude Desktop", {"", "gemini-cli-mcp-client"}: "Gemini CLI", {"", "windsurf-client"}: "Windsurf",
		{"", "Visual Studio Code"}: "Visual Studio Code", {"Codex", "codex-mcp-client"}: "Codex", {"", ""}: "An MCP client",
	} {
		if got := productName(given[0], given[1]); got != want {
			t.Errorf("%q: got %q, want %q", given, got, want)
		}
	}
}
