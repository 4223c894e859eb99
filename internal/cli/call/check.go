package call

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/tools/named"
)

// Check writes a line for each tool. Unless caller is nil, it calls each read tool
// that has an example or needs no argument. It never calls a tool that writes, or whose link may change something.
func Check(ctx context.Context, out io.Writer, tools []*named.Tool, caller *named.Caller) error {
	var first *failure.Error
	failures := 0
	for _, tool := range tools {
		outcome, detail, err := checkTool(ctx, out, tool, caller)
		if err != nil {
			e := failure.From(err)
			if !failure.HandlingOf(e.Code).OfOneRequest {
				return e
			}
			failures++
			if first == nil {
				first = e
			}
			outcome, detail = "FAIL", e.Error()+"\n"+e.Remedy
		}
		line, more, _ := strings.Cut(detail, "\n")
		terminal.Say(out, "%-4s  %s: %s", outcome, tool.Name, line)
		for line := range strings.Lines(more) {
			terminal.Say(out, "      %s", strings.TrimSuffix(line, "\n"))
		}
	}
	if first == nil {
		return nil
	}
	return failure.New(first.Code, fmt.Sprintf("%d of the site's %d tools failed", failures, len(tools)), "Correct them in the site's file, and check again.")
}

func checkTool(ctx context.Context, out io.Writer, tool *named.Tool, caller *named.Caller) (outcome, detail string, err error) {
	needsArguments := slices.ContainsFunc(tool.Arguments, func(a named.Argument) bool { return a.Required() })
	switch warning := tool.CardWarning(); {
	case warning != "":
		return "warn", warning, nil
	case caller == nil:
		return "ok", "It is valid, and its class is " + tool.Class + ".", nil
	case !tool.Reads():
		return "skip", "Its class is " + tool.Class + ", so it was not called.", nil
	case needsArguments && tool.Example == nil:
		return "skip", "It needs arguments and has no example, so it was not called.", nil
	}
	if doubt := tool.Doubt(); doubt != "" {
		return "skip", doubt, nil
	}
	result, err := callAndConvert(ctx, tool, *caller, tool.Example, out)
	if err != nil {
		return "", "", err
	}
	if tool.Narrows() && isNothing(result.Text) {
		return "warn", strings.TrimSpace("Its select or jq found nothing. The site may have no such data, or may have changed.\n" + strings.Join(result.Hints, "\n")), nil
	}
	if result.NeedsScript {
		return "warn", "The page's script builds its content. Set render = true, or call the API that the script calls.", nil
	}
	start, _, _ := strings.Cut(strings.TrimSpace(result.Text), "\n")
	return "ok", fmt.Sprintf("%d characters, starting %.80s", len([]rune(result.Text)), start), nil
}

// isNothing is also true of results such as {"id":null}, which a filter gives once the site has renamed its keys.
func isNothing(text string) bool {
	for line := range strings.Lines(text) {
		var value any
		if json.Unmarshal([]byte(line), &value) != nil && strings.TrimSpace(line) != "" || !isEmpty(value) {
			return false
		}
	}
	return true
}

func isEmpty(value any) bool {
	hasContent := func(inner any) bool { return !isEmpty(inner) }
	switch value := value.(type) {
	case []any:
		return !slices.ContainsFunc(value, hasContent)
	case map[string]any:
		return !slices.ContainsFunc(slices.Collect(maps.Values(value)), hasContent)
	}
	return value == nil || value == ""
}
