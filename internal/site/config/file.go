package config

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/tabwire/tabwire/bridge"
)

// maxFileSize holds hundreds of sites or tools. The TOML decoder takes time by the square of the number of keys.
const maxFileSize = 256 << 10

// A file is config.toml or a site file, as far as is needed to point into it.
type file struct {
	path       string
	isSiteFile bool
	lines      lineIndex
	stamp      string // of a site file that was read from the folder of sites
}

// readFile stops just past the limit, so that decode can refuse the file.
func readFile(path string) ([]byte, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, unreadable(err)
	}
	defer func() { _ = opened.Close() }()
	data, err := io.ReadAll(io.LimitReader(opened, maxFileSize+1))
	if err != nil {
		return nil, unreadable(err)
	}
	return data, nil
}

func unreadable(err error) *bridge.Error {
	return &bridge.Error{Code: bridge.CodeBadConfig, Message: err.Error(), Remedy: "Make it a TOML file that you can read, or move it away.", Err: err}
}

// decode fills into, which points to a struct.
func (f *file) decode(data []byte, into any) *problem {
	if len(data) > maxFileSize {
		return &problem{message: fmt.Sprintf("the file is over the limit of %d KiB", maxFileSize>>10), remedy: "Make it shorter, or move it away."}
	}
	text, p := decodeText(data)
	if p != nil {
		return p
	}
	// The generic form comes first, so that a wrong key or type is described in the file's terms, not Go's.
	var tree map[string]any
	if err := toml.Unmarshal(text, &tree); err != nil {
		return f.syntaxProblem(text, err)
	}
	f.lines = indexLines(text)
	if p := f.checkShape(nil, tree, reflect.TypeOf(into)); p != nil {
		return p
	}
	if err := toml.Unmarshal(text, into); err != nil {
		return f.syntaxProblem(text, err)
	}
	return nil
}

// heading spells a heading of config.toml, such as [[sites.NAME.tokens]], as this kind of file has it.
func (f *file) heading(inConfig string) string {
	if f.isSiteFile {
		return strings.Replace(inConfig, "sites.NAME.", "", 1)
	}
	return inConfig
}

// resolve makes a path absolute. It is relative to the file, or with ~/ to the user's home folder.
func (f *file) resolve(path string) string {
	if rest, found := strings.CutPrefix(filepath.ToSlash(path), "~/"); found {
		if userHome, err := os.UserHomeDir(); err == nil {
			return filepath.Join(userHome, rest)
		}
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(f.path), path)
}
