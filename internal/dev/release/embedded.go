package main

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

// licences holds the texts that no module has a file for. Each is an unchanged copy of its project's own.
// docs/how-to/make-a-release.md says how to bring them up to date.
//
//go:embed licences
var licences embed.FS

// This module holds PDFium as WebAssembly, but has a licence file only for its own Go code.
const (
	pdfiumModule = "github.com/klippa-app/go-pdfium"
	// pdfiumVersion is the version of that module whose libraries licences/pdfium covers.
	pdfiumVersion = "v1.21.5"
)

const suffixListNotice = `tabwire includes the Public Suffix List, under the Mozilla Public License 2.0.
The list's source is at https://publicsuffix.org/list/.
`

// The licences of FreeType and libjpeg-turbo ask for the last two sentences.
const pdfiumNotice = `
tabwire includes PDFium and the libraries that it uses, built as WebAssembly by go-pdfium.
Portions of this software are copyright The FreeType Project (https://freetype.org). All rights reserved.
This software is based in part on the work of the Independent JPEG Group.
`

// collectSuffixList adds the licence of the Public Suffix List, which the program and the extension both hold.
func collectSuffixList(found files) (err error) {
	found["Public Suffix List"], err = licences.ReadFile("licences/MPL-2.0.txt")
	return err
}

// collectPDFium adds the licences of all that is compiled into that version of pdfiumModule.
func collectPDFium(version string, found files) error {
	if version != pdfiumVersion {
		return fmt.Errorf("the licences of PDFium's libraries are those for %s %s, and the program has %s; "+
			"check them as docs/how-to/make-a-release.md says, then change pdfiumVersion", pdfiumModule, pdfiumVersion, version)
	}
	names, err := fs.Glob(licences, "licences/pdfium/*.txt")
	if err != nil {
		return err
	}
	for _, name := range names {
		title := "pdfium.wasm: " + strings.TrimSuffix(path.Base(name), ".txt")
		if found[title], err = licences.ReadFile(name); err != nil {
			return err
		}
	}
	return nil
}
