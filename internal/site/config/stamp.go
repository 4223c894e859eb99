package config

import (
	"fmt"
	"os"
)

// stampOf changes whenever a file is written, replaced or removed.
func stampOf(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return "missing"
	}
	return fmt.Sprint(info.ModTime().UnixNano(), info.Size())
}

// LoadedStamp is the [Site.Stamp] that the site's file had just before it was read.
func (s *Site) LoadedStamp() string {
	if s.file == nil {
		return ""
	}
	return s.file.stamp
}

// Stamp is a text that changes when the site's file does. It is always empty for a site with no file of its own.
func (s *Site) Stamp() string {
	if s.LoadedStamp() == "" {
		return ""
	}
	return stampOf(s.file.path)
}
