// Package shared holds the words, limits, error codes and feature names that the Go code shares with the extension.
//
// Their source is extension/core/base/shared.js, which also explains each one. The extension imports that file as it
// is. Go gets generated code, so that a limit is a constant and nothing is parsed at start-up. A pattern is a string
// for package regexp.
package shared

//go:generate node ../../../scripts/shared-to-go.js values.go
