package policy

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
)

const maxAnswer = 1 << 20

// The input holds credentials, so it goes to the server named and no other.
var remoteClient = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// remote asks an OPA server through its Data API.
func remote(address string) (Source, error) {
	u, err := url.Parse(address)
	if err != nil || u.User != nil || !scope.Confidential(u) {
		return nil, errors.New("an OPA server sees credentials, so its URL must be https (or http on loopback), with no user name")
	}
	if !strings.Contains(u.Path, "/v1/data/") {
		u = u.JoinPath("v1", strings.ReplaceAll(Rule, ".", "/"))
	}
	return func(ctx context.Context, input Input) error { return ask(ctx, u.String(), input) }, nil
}

func ask(ctx context.Context, address string, input Input) error {
	question, err := json.Marshal(map[string]Input{"input": input})
	if err != nil {
		return err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(question))
	if err != nil {
		return err
	}
	req.Header.Set("Content-Type", "application/json")
	// Without this, OPA takes a builtin's failure for undefined, and `not` then makes it true.
	req.URL.RawQuery = strings.TrimPrefix(req.URL.RawQuery+"&strict-builtin-errors=true", "&")
	resp, err := remoteClient.Do(req)
	if cause, ok := errors.AsType[*net.OpError](err); ok {
		return fmt.Errorf("the server cannot be reached: %w", cause)
	} else if err != nil {
		return errors.New("the server gave no answer over HTTP; check its URL and its certificate")
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %d", resp.StatusCode)
	}
	var answer struct {
		Result any `json:"result"`
	}
	if json.NewDecoder(io.LimitReader(resp.Body, maxAnswer)).Decode(&answer) != nil {
		return errors.New("the server's answer is not an OPA decision")
	}
	return Verdict(answer.Result)
}

// Verdict is nil if the rule's value, nil when undefined, allows the request.
func Verdict(value any) error {
	switch allowed, isBoolean := value.(bool); {
	case allowed:
		return nil
	case isBoolean:
		return ErrDenied
	case value == nil:
		return ErrUndefined
	}
	return ErrNotBoolean
}
