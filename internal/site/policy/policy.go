// Package policy asks OPA whether a request may be sent. The embedded engine
// is in the package rego, so that only the command links it.
package policy

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/tabwire/tabwire/bridge"
)

// Rule is what each source is asked.
const Rule = "data.mcp.fetch.allow"

const decisionWait = 5 * time.Second

// Why a source did not allow a request, besides its own failures.
var (
	ErrDenied     = errors.New(Rule + " is false")
	ErrUndefined  = errors.New(Rule + " is undefined")
	ErrNotBoolean = errors.New(Rule + " is neither true nor false")
)

// A Source returns nil to allow a request. Its errors quote nothing of the
// input, which holds credentials.
type Source func(context.Context, Input) error

// A Compiler makes a Source of a Rego file, or of a folder of them.
type Compiler func(path string) (Source, error)

// Policy is a site's sources and how their answers combine.
type Policy struct {
	names     []string
	sources   []Source
	oneIsFine bool
}

// Load readies sources, each a path or the URL of an OPA server, which is not
// contacted yet. Mode is "all" or "any". The error is a *bridge.Error.
func Load(mode string, sources []string, compile Compiler) (*Policy, error) {
	p := &Policy{names: sources, oneIsFine: mode == "any"}
	for _, name := range sources {
		open := compile
		if strings.Contains(name, "://") {
			open = remote
		}
		if open == nil {
			return nil, &bridge.Error{Code: bridge.CodeUnsupported, Message: "this program has no engine for " + name, Remedy: "Use the tabwire command."}
		}
		source, err := open(name)
		if err != nil {
			return nil, &bridge.Error{Code: bridge.CodeBadConfig, Message: err.Error(), Remedy: "Correct the policy. Until then this site sends nothing."}
		}
		p.sources = append(p.sources, source)
	}
	return p, nil
}

// Check returns nil if req may be sent, and otherwise a *bridge.Error.
func (p *Policy) Check(req *http.Request) error {
	for i, input := range readings(req) {
		reasons := p.refusals(req.Context(), input)
		if len(reasons) == 0 {
			continue
		}
		judged := fmt.Sprintf("%s %q", input.Method, input.URLParsed.hostAndPort()+input.URLParsed.Path)
		if i > 0 {
			judged += ", which is how some servers read that path"
		}
		return &bridge.Error{
			Code:    bridge.CodePolicyDenied,
			Message: fmt.Sprintf("the policy does not allow %s (%s)", judged, strings.Join(reasons, "; ")),
			Remedy:  "Ask for something that the policy allows, or have the user change it.",
			Sent:    req.Response != nil, // a redirect led here, so the first request did arrive
		}
	}
	return nil
}

// refusals is empty if the input is allowed.
func (p *Policy) refusals(ctx context.Context, input Input) (reasons []string) {
	if len(p.sources) == 0 {
		return []string{"it has no sources"}
	}
	for i, source := range p.sources {
		err := decide(ctx, source, input)
		if err == nil && p.oneIsFine {
			return nil
		}
		if err != nil {
			reasons = append(reasons, fmt.Sprintf("%s: %v", p.names[i], err))
			if !p.oneIsFine {
				break
			}
		}
	}
	return reasons
}

func decide(ctx context.Context, source Source, input Input) error {
	ctx, cancel := context.WithTimeout(ctx, decisionWait)
	defer cancel()
	err := source(ctx, input)
	if err != nil && ctx.Err() != nil {
		return errors.New("it gave no answer in time")
	}
	return err
}
