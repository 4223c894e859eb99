package setup

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
)

// An mcpClient is an application that starts MCP servers.
type mcpClient struct {
	id, name string
	path     string // its settings for the user as a whole
	evidence string // a path that exists once the client has been run
	format   format
	section  string // the key that holds its servers
	hasType  bool   // whether its entries have "type": "stdio"
}

// ClientIDs lists what Guide.Clients may hold.
func ClientIDs() (ids []string) {
	for _, client := range clientsUnder("", "") {
		ids = append(ids, client.id)
	}
	return ids
}

func knownClients() ([]mcpClient, error) {
	userHome, err := os.UserHomeDir()
	if err != nil {
		return nil, failure.BadRequest("the MCP clients' settings cannot be found: "+err.Error(), "Set that variable.")
	}
	userConfig, err := os.UserConfigDir()
	if err != nil {
		userConfig = filepath.Join(userHome, ".config")
	}
	return clientsUnder(userHome, userConfig), nil
}

func clientsUnder(userHome, userConfig string) []mcpClient {
	claudeCode := filepath.Join(cmp.Or(os.Getenv("CLAUDE_CONFIG_DIR"), userHome), ".claude.json")
	desktop, vsCode := claudeDesktopFolder(userConfig), filepath.Join(userConfig, "Code", "User")
	cursor, codex := filepath.Join(userHome, ".cursor"), cmp.Or(os.Getenv("CODEX_HOME"), filepath.Join(userHome, ".codex"))
	return []mcpClient{
		{"claude-code", "Claude Code", claudeCode, claudeCode, jsonFormat{}, "mcpServers", true},
		{"claude-desktop", "Claude Desktop", filepath.Join(desktop, "claude_desktop_config.json"), desktop, jsonFormat{}, "mcpServers", false},
		{"cursor", "Cursor", filepath.Join(cursor, "mcp.json"), cursor, jsonFormat{}, "mcpServers", true},
		{"vscode", "VS Code", filepath.Join(vsCode, "mcp.json"), vsCode, jsonFormat{}, "servers", true},
		{"codex", "Codex", filepath.Join(codex, "config.toml"), codex, tomlFormat{}, "mcp_servers", false},
	}
}

// claudeDesktopFolder allows for Windows, which gives a packaged application a private copy of the user's folder.
func claudeDesktopFolder(userConfig string) string {
	if runtime.GOOS == "windows" {
		packaged, _ := filepath.Glob(filepath.Join(os.Getenv("LOCALAPPDATA"), "Packages", "Claude_*", "LocalCache", "Roaming", "Claude"))
		if len(packaged) > 0 {
			return packaged[0]
		}
	}
	return filepath.Join(userConfig, "Claude")
}

func (c mcpClient) isInstalled() bool {
	_, err := os.Stat(c.evidence)
	return err == nil
}

// clientsNamed takes each name in any spelling, such as "VS Code" for vscode.
func clientsNamed(typed []string) (named []mcpClient, err error) {
	known, err := knownClients()
	if err != nil {
		return nil, err
	}
	letters := strings.NewReplacer(" ", "", "-", "", "_", "").Replace
	for _, name := range typed {
		at := slices.IndexFunc(known, func(c mcpClient) bool { return strings.EqualFold(letters(c.id), letters(name)) })
		if at < 0 {
			return nil, failure.BadRequest(fmt.Sprintf("tabwire does not know the MCP client %q", name),
				"Give --client one of "+strings.Join(ClientIDs(), ", ")+". For any other, leave it out and paste the settings.")
		}
		if !slices.Contains(named, known[at]) {
			named = append(named, known[at])
		}
	}
	return named, nil
}
