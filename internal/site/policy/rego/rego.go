// Package rego is the embedded policy engine. It uses OPA's compiler and
// evaluator alone: OPA's own rego package would link bundles, Wasm and protobuf,
// whose initialisers every command would pay for.
package rego

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/storage/inmem"
	"github.com/open-policy-agent/opa/v1/topdown"

	"github.com/tabwire/tabwire/internal/site/policy"
)

// A policy sees credentials, so it gets no builtin that reaches the network,
// files or the environment. A JSON schema's $ref can name a URL or a file.
var withheldBuiltins = []string{"http.send", "net.lookup_ip_addr", "opa.runtime", "json.match_schema", "json.verify_schema"}

const verdict = ast.Var("verdict")

type engine struct {
	compiler *ast.Compiler
	query    ast.Body
	store    storage.Store
}

// Compile is a [policy.Compiler].
func Compile(path string) (policy.Source, error) {
	capabilities := ast.CapabilitiesForThisVersion()
	capabilities.AllowNet = []string{}
	capabilities.Builtins = slices.DeleteFunc(slices.Clone(capabilities.Builtins), func(b *ast.Builtin) bool {
		return slices.Contains(withheldBuiltins, b.Name)
	})
	loaded, err := load(path, capabilities)
	if err != nil {
		return nil, err
	}
	compiler := ast.NewCompiler().WithCapabilities(capabilities)
	compiler.Compile(loaded.modules)
	if compiler.Failed() {
		return nil, describe(path, compiler.Errors)
	}
	query, err := compiler.QueryCompiler().Compile(ast.MustParseBody(string(verdict) + " = " + policy.Rule))
	if err != nil {
		return nil, describe(path, err)
	}
	return (&engine{compiler, query, inmem.NewFromObject(loaded.data)}).decide, nil
}

func (e *engine) decide(ctx context.Context, input policy.Input) error {
	document, err := ast.InterfaceToValue(input)
	if err != nil {
		return errors.New("the request cannot be given to it as JSON")
	}
	txn, err := e.store.NewTransaction(ctx)
	if err != nil {
		return err
	}
	defer e.store.Abort(ctx, txn)
	cancel := topdown.NewCancel()
	defer context.AfterFunc(ctx, cancel.Cancel)()
	results, err := topdown.NewQuery(e.query).
		WithCompiler(e.compiler).WithStore(e.store).WithTransaction(txn).WithCancel(cancel).
		WithInput(ast.NewTerm(document)).
		WithStrictBuiltinErrors(true). // or a failure would be undefined, which `not` makes true
		Run(ctx)
	if err != nil {
		// OPA's message quotes operands, which may be any part of a credential.
		if failure, ok := errors.AsType[*topdown.Error](err); ok && failure.Location != nil {
			return fmt.Errorf("%s at %s:%d", failure.Code, failure.Location.File, failure.Location.Row)
		}
		return errors.New("it failed")
	}
	if len(results) == 0 {
		return policy.ErrUndefined
	}
	value, err := ast.JSON(results[0][verdict].Value)
	if err != nil {
		return policy.ErrNotBoolean
	}
	return policy.Verdict(value)
}

// describe gives the first fault as FILE:LINE: MESSAGE.
func describe(path string, err error) error {
	fault, _ := errors.AsType[*ast.Error](err)
	if faults, ok := errors.AsType[ast.Errors](err); ok && len(faults) > 0 {
		fault = faults[0]
	}
	if fault == nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	message := fault.Message
	if slices.ContainsFunc(withheldBuiltins, func(name string) bool { return message == "undefined function "+name }) {
		message += " (a policy may not reach the network, files or the environment)"
	}
	if fault.Location == nil || fault.Location.File == "" {
		return fmt.Errorf("%s: %s", path, message)
	}
	return fmt.Errorf("%s:%d: %s", fault.Location.File, max(1, fault.Location.Row), message)
}
