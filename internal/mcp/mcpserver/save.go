package mcpserver

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// In bytes. With a number to tell it apart, a name stays under the usual limit of 255.
const maxStem, maxExtension = 180, 20

// save writes a new file in dir, and leaves nothing behind if it fails.
func save(dir, name string, content io.Reader) (path string, size int64, err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", 0, err
	}
	extension := filepath.Ext(name)
	stem := strings.TrimSuffix(name, extension)
	for copies := 1; ; copies++ {
		path = filepath.Join(dir, name)
		// O_EXCL also refuses a symbolic link, wherever it points.
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, fs.ErrExist) {
			name = fmt.Sprintf("%s (%d)%s", stem, copies, extension)
			continue
		}
		if err != nil {
			return "", 0, err
		}
		size, err = io.Copy(file, content)
		if err = errors.Join(err, file.Close()); err != nil {
			return "", 0, errors.Join(err, os.Remove(path))
		}
		return path, size, nil
	}
}

// safeName reduces what a model or a site offers to a plain, visible file name
// that means nothing special on any system, or else to "".
func safeName(offered string) string {
	name := strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || strings.ContainsRune(`<>:"|?*`, r) {
			return '_'
		}
		return r
	}, offered[strings.LastIndexAny(offered, `/\`)+1:])
	name = strings.TrimLeft(name, ".- ")
	extension := filepath.Ext(name)
	if len(extension) > maxExtension {
		extension = ""
	}
	stem := strings.TrimSuffix(name, extension)
	name = strings.TrimRight(strings.ToValidUTF8(stem[:min(len(stem), maxStem)], "")+extension, ". ")
	if isWindowsDevice(name) {
		return "_" + name
	}
	return name
}

func isWindowsDevice(name string) bool {
	device, _, _ := strings.Cut(strings.ToLower(name), ".")
	device = strings.TrimRight(device, " 0123456789¹²³")
	return slices.Contains([]string{"con", "prn", "aux", "nul", "com", "lpt", "conin$", "conout$"}, device)
}
