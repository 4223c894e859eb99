// Package call lists, calls and checks a site's named tools for a person or a script.
package call

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/cli/fetch"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/tools/named"
)

// List writes each tool with its arguments and its description.
func List(out io.Writer, tools []*named.Tool) {
	for _, tool := range tools {
		terminal.Say(out, "%s  (%s)", strings.Join(append([]string{tool.Name}, usage(tool)...), " "), tool.Class)
		terminal.Say(out, "    %s", oneLine(tool.Description))
		for _, a := range tool.Arguments {
			if about := describe(a); about != "" {
				terminal.Say(out, "      %s: %s", a.Name, about)
			}
		}
	}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func describe(a named.Argument) string {
	if a.Default == nil {
		return oneLine(a.Description)
	}
	value, _ := json.Marshal(a.Default) // It is a JSON value.
	return oneLine(fmt.Sprintf("%s (default %s)", a.Description, value))
}

func usage(tool *named.Tool) (words []string) {
	var optional []string
	for _, a := range tool.Arguments {
		word := a.Name + "=" + strings.ToUpper(a.Type)
		if a.Enum != nil {
			word = a.Name + "=" + strings.Join(a.Choices(), "|")
		}
		if a.Required() {
			words = append(words, word)
		} else {
			optional = append(optional, "["+word+"]")
		}
	}
	return append(words, optional...)
}

// ParseArguments reads words such as limit=10. The tool gives each text its type.
func ParseArguments(words []string) (map[string]any, error) {
	arguments := map[string]any{}
	for _, word := range words {
		name, value, hasValue := strings.Cut(word, "=")
		if !hasValue {
			return nil, failure.BadRequest(fmt.Sprintf("%.60q is not an argument", word), `Write each as name=value, with quotes around a value that has spaces: title="Green tea".`)
		}
		if _, isRepeated := arguments[name]; isRepeated {
			return nil, failure.BadRequest(fmt.Sprintf("the argument %.60q is given twice", name), `Give it once. Write an array as JSON: ids='[1, 2]'.`)
		}
		arguments[name] = value
	}
	return arguments, nil
}

// Run calls a tool and writes its result.
func Run(ctx context.Context, tool *named.Tool, caller named.Caller, arguments map[string]any, stdout, stderr io.Writer) error {
	result, err := callAndConvert(ctx, tool, caller, arguments, stderr)
	if err != nil {
		return err
	}
	for _, hint := range result.Hints {
		terminal.Say(stderr, "%s", hint)
	}
	if result.Text != "" && !strings.HasSuffix(result.Text, "\n") {
		result.Text += "\n"
	}
	if terminal.Is(stdout) {
		if err = terminal.Show(stdout, strings.NewReader(result.Text)); !errors.Is(err, terminal.ErrBinary) {
			return err
		}
		terminal.Say(stderr, "The result is not text, and was not shown. Redirect the output to a file.")
		return nil
	}
	_, err = io.WriteString(stdout, result.Text)
	return err
}

func callAndConvert(ctx context.Context, tool *named.Tool, caller named.Caller, arguments map[string]any, remarks io.Writer) (convert.Result, error) {
	result, query := tool.Call(ctx, caller, arguments)
	fetch.SayRemarks(remarks, result)
	if result.Err != nil {
		return convert.Result{}, result.Err
	}
	if result.Kind() != convert.Text && !query.Narrows() {
		hint := fmt.Sprintf(`The answer is %s, and was not shown. "tabwire fetch URL -o FILE" saves such a body.`, result.Describe())
		return convert.Result{Hints: []string{hint}}, nil
	}
	converted, err := result.Convert(ctx, query)
	if err == nil && converted.Text == "" && result.Wrote() {
		terminal.Say(remarks, "The request was sent, and the site answered %d.", result.Response.StatusCode)
	}
	return converted, err
}
