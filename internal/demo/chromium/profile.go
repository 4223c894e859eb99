package chromium

import (
	"encoding/json"
	"os"
	"path/filepath"
)

// unpackedLocation is how a profile marks an extension that was loaded from chrome://extensions.
const unpackedLocation = 4

// remembersExtension tells whether the browser will load an unpacked extension from this profile by itself.
// It forgets one that came from --load-extension, unless that one has been reloaded since.
func remembersExtension(profile string) bool {
	// Linux keeps extensions in the first file, and macOS and Windows in the second.
	for _, name := range []string{"Preferences", "Secure Preferences"} {
		var preferences struct {
			Extensions struct {
				Settings map[string]struct{ Location int }
			}
		}
		text, err := os.ReadFile(filepath.Join(profile, "Default", name))
		if err != nil || json.Unmarshal(text, &preferences) != nil {
			continue
		}
		for _, extension := range preferences.Extensions.Settings {
			if extension.Location == unpackedLocation {
				return true
			}
		}
	}
	return false
}
