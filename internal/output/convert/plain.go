package convert

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

var (
	inlineTags = strings.Fields("a abbr b cite code em font i mark q s small span strong time u")
	// unseenTags hold nothing that a reader of the page sees as its text.
	unseenTags = strings.Fields("script style template svg noscript iframe noembed noframes title")
)

// plainText strips a page's markup in one pass. It builds no tree, so no
// nesting is too deep for it.
func plainText(page string) string {
	var text, line strings.Builder
	endLine := func() {
		if words := strings.Fields(line.String()); len(words) > 0 {
			text.WriteString(strings.Join(words, " ") + "\n")
		}
		line.Reset()
	}
	var unseen string // the element being skipped
	tokens := html.NewTokenizer(strings.NewReader(page))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if kind == html.TextToken {
			if unseen == "" {
				line.Write(tokens.Text())
			}
			continue
		}
		name, _ := tokens.TagName()
		switch tag := string(name); {
		case unseen != "":
			if kind == html.EndTagToken && tag == unseen {
				unseen = ""
			}
		case kind == html.StartTagToken && slices.Contains(unseenTags, tag):
			unseen = tag
		case tag != "" && !slices.Contains(inlineTags, tag):
			endLine()
		}
	}
	endLine()
	return strings.TrimSuffix(text.String(), "\n")
}
