package bridge

import (
	"errors"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/client/install"
)

// InstallExtension writes the browser extension into dir, set to the current
// port, for the user to load unpacked. An empty dir means the folder that
// `tabwire extension install` uses. Writing over an earlier version keeps the
// extension's id, key and pairings. A folder with other content is refused.
// So is one that holds a newer version, with [CodeBadConfig]: that version
// serves this program too.
func InstallExtension(dir string, opts ...Option) error {
	chosen, err := applyOptions(opts)
	if err != nil {
		return err
	}
	if written := (install.Options{Port: chosen.Port, Firefox: chosen.Firefox}); dir == "" {
		err = install.WriteDefault(home.Locate(chosen.Home), written)
	} else {
		err = install.Write(dir, written)
	}
	if newer, is := errors.AsType[*home.FormatError](err); is {
		return &Error{Code: CodeBadConfig, Message: newer.Error(), Remedy: "Keep using that extension, which serves older programs too. It was left untouched.", Err: err}
	}
	if err != nil {
		return &Error{Code: CodeBadRequest, Message: err.Error(), Remedy: "Choose a new or empty folder that you can write to.", Err: err}
	}
	return nil
}
