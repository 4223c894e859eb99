package oauth

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"golang.org/x/oauth2"

	"github.com/tabwire/tabwire/bridge"
)

const maxQuoted = 200

// refused reports whether the server turned a request down, as opposed to failing.
func refused(err error) bool {
	answer, ok := errors.AsType[*oauth2.RetrieveError](err)
	if !ok {
		return false
	}
	// Some servers refuse with a 200.
	status := answer.Response.StatusCode
	return status/100 == 2 || status/100 == 4 && status != http.StatusTooManyRequests
}

// explain words the failure of an exchange with the authorization server.
func (c *Config) explain(what string, err error, remedy string) error {
	cause := "its answer cannot be understood"
	if answer, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		cause = fmt.Sprintf("it answered %d", answer.Response.StatusCode)
		if answer.ErrorCode != "" {
			cause += " " + c.quote(answer.ErrorCode+" "+answer.ErrorDescription)
		}
	} else if known, ok := errors.AsType[*bridge.Error](err); ok {
		if known.Code == bridge.CodeCredentialFailed {
			return known
		}
		cause = known.Message
		if known.Code == bridge.CodeDomainDenied {
			remedy = known.Remedy
		}
	}
	return credentialFailed(fmt.Sprintf("%s failed at the authorization server: %s", what, cause), remedy)
}

// quote makes a server's words safe to show. Masking comes first, since a cut could split a secret.
func (c *Config) quote(text string) string {
	return fmt.Sprintf("%.*q", maxQuoted, strings.TrimSpace(c.Masked.String(text)))
}

func credentialFailed(message, remedy string) error {
	return &bridge.Error{Code: bridge.CodeCredentialFailed, Message: message, Remedy: remedy}
}
