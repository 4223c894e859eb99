package setup

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shell"
)

// A snippet is text that a user pastes into one MCP client, and where it goes.
type snippet struct{ client, where, text string }

func snippets(s server, goos string) []snippet {
	typed := s
	typed.Type = "stdio"
	inShell := "run this in a shell"
	if goos == "windows" {
		inShell = "run this in PowerShell"
	}
	return []snippet{
		{"Claude Code", inShell, claudeCommand(s, goos)},
		{"Claude Desktop", "add this to claude_desktop_config.json (Settings > Developer > Edit Config)", jsonConfig("mcpServers", s)},
		{"Cursor", "add this to ~/.cursor/mcp.json", jsonConfig("mcpServers", typed)},
		{"VS Code", "add this to .vscode/mcp.json, or to the mcp.json of your user profile", jsonConfig("servers", typed)},
		{"Codex", "add this to ~/.codex/config.toml", codexConfig(s)},
	}
}

func claudeCommand(s server, goos string) string {
	words := []string{"claude", "mcp", "add"}
	// --env takes several values, so another option has to stand between it and the name.
	for _, name := range slices.Sorted(maps.Keys(s.Env)) {
		words = append(words, "--env", name+"="+s.Env[name])
	}
	words = append(words, "--transport", "stdio", "--scope", "user", serverName, "--", s.Command)
	return shell.CommandOn(goos, append(words, s.Args...)...)
}

func jsonConfig(section string, s server) string {
	return encode(map[string]map[string]server{section: {serverName: s}}, "  ")
}

// codexConfig relies on a JSON string, or a list of them, being TOML too.
func codexConfig(s server) string {
	text := "[mcp_servers." + serverName + "]\ncommand = " + encode(s.Command, "") + "\nargs = " + encode(s.Args, "")
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(s.Env)) {
		pairs = append(pairs, name+" = "+encode(s.Env[name], ""))
	}
	if len(pairs) > 0 {
		text += "\nenv = { " + strings.Join(pairs, ", ") + " }"
	}
	return text
}

func encode(value any, indent string) string {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	_ = encoder.Encode(value) // strings, and lists and maps of them, always encode
	return strings.TrimSpace(text.String())
}
