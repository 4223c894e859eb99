// Package shell writes commands for the user to paste.
package shell

import (
	"regexp"
	"runtime"
	"slices"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w./:=-]+$`)

// Command quotes words for a POSIX shell or, on Windows, for PowerShell.
func Command(words ...string) string { return CommandOn(runtime.GOOS, words...) }

// CommandOn is [Command] for the system that goos names.
func CommandOn(goos string, words ...string) string {
	escape := strings.NewReplacer(`'`, `'\''`)
	if goos == "windows" {
		escape = strings.NewReplacer(`'`, `''`, "‘", "‘‘", "’", "’’") // it takes typographic quotes for quotes too
	}
	quoted := slices.Clone(words)
	for i, word := range words {
		// PowerShell keeps a bare -- from a script, which is what npm installs.
		if !plainWord.MatchString(word) || goos == "windows" && word == "--" {
			quoted[i] = "'" + escape.Replace(word) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
