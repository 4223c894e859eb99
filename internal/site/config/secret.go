package config

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

const maxSecretName = 128

var (
	envReference = regexp.MustCompile(`^env:[^\s=]+$`)
	// A counted repeat of these classes would cost every command megabytes at start-up.
	secretName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.@-]*$`)
)

// IsSecretName reports whether "vault:NAME" can name a secret. No such name
// has a slash, so the entries that hold OAuth tokens are out of reach.
func IsSecretName(name string) bool {
	return secretName.MatchString(name) && utf8.RuneCountInString(name) <= maxSecretName
}

// checkSecret does not quote the value, which may be the secret itself.
func checkSecret(k key, reference string) *problem {
	if name, inVault := strings.CutPrefix(reference, "vault:"); inVault && IsSecretName(name) || envReference.MatchString(reference) {
		return nil
	}
	return problemAt(k, `a secret is named here, as "env:NAME" or "vault:NAME", and kept elsewhere`).
		advise(`Store it with "tabwire secret set NAME", and write "vault:NAME".`)
}
