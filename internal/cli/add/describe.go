package add

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/named"
)

// Describe prints a site's domains, tokens and tools.
func Describe(out io.Writer, name string, site *config.Site, tools []*named.Tool) {
	section := func(title string, lines ...string) {
		for _, line := range lines {
			terminal.Say(out, "%-13s %s", title, line)
			title = ""
		}
	}
	section("Site", fmt.Sprintf("%s, on the %s route", name, site.Via))
	section("Domains", site.Domains...)
	section("Capabilities", site.Capabilities...)
	section("Headers", slices.Sorted(maps.Keys(site.Headers))...)
	section("Tokens", linesOf(site.Tokens, describeToken)...)
	section("Reads", site.Reads...)
	section("Rules", linesOf(site.ScopeRules(), describeRule)...)
	section("GraphQL", site.GraphQL...)
	section("Tools", linesOf(tools, func(tool *named.Tool) string { return tool.Name + " (" + tool.Class + ")" })...)
}

func linesOf[T any](items []T, line func(T) string) (lines []string) {
	for _, item := range items {
		lines = append(lines, line(item))
	}
	return lines
}

func describeToken(token config.Token) string {
	kind, name := scope.Token(token).Destination()
	line := fmt.Sprintf("from %s into the %s %s", strings.Join(strings.Fields(token.From+" "+token.Name+" "+token.URL), " "), kind, name)
	if len(token.To) > 0 {
		line += ", also for " + strings.Join(token.To, ", ")
	}
	return line
}

func describeRule(rule scope.Rule) string {
	line := rule.Class + ": " + rule.Request
	for _, name := range slices.Sorted(maps.Keys(rule.Match)) {
		line += fmt.Sprintf(", %s = %s", name, strings.Join(rule.Match[name], " or "))
	}
	return line
}
