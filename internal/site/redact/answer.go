package redact

import (
	"context"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/failure"
)

type secretsKey struct{}

// WithSecrets is for the context of a response's Request, where [In] finds the secrets.
func WithSecrets(ctx context.Context, secrets *Secrets) context.Context {
	return context.WithValue(ctx, secretsKey{}, secrets)
}

// In returns the secrets that were masked in resp. There are none on the browser route.
//
// Mask them again in any text that is made from the body. Decoding a character
// set, dropping tags or running a filter can each put together a secret that the
// body did not show.
func In(resp *http.Response) *Secrets {
	if resp.Request != nil {
		if secrets, found := resp.Request.Context().Value(secretsKey{}).(*Secrets); found {
			return secrets
		}
	}
	return new(Secrets)
}

// Result masks what a conversion returned. Its failure may quote the text too.
func (s *Secrets) Result(text string, err error) (string, error) {
	if err == nil || s.Empty() {
		return s.String(text), err
	}
	failed := *failure.From(err)
	failed.Message = s.String(failed.Message)
	return s.String(text), &failed
}
