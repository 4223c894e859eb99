package convert

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/jsontext"
)

var (
	inlineTags = strings.Fields("a abbr b cite code em font i mark q s small span strong time u")
	// unseenTags hold nothing that a reader of the page sees as its text.
	unseenTags = strings.Fields("script style template svg noscript iframe noembed noframes title")
)

// plainText strips a page's markup in one pass. It builds no tree, so no
// nesting is too deep for it. It cannot tell what is hidden, so it leaves out all JSON.
func plainText(page string) string {
	var text, line strings.Builder
	endLine := func() {
		if words := strings.Fields(line.String()); len(words) > 0 {
			text.WriteString(strings.Join(words, " ") + "\n")
		}
		line.Reset()
	}
	var unseen string // the element being skipped
	var depth int     // of the elements of that name
	tokens := html.NewTokenizer(strings.NewReader(page))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		token := tokens.Token()
		switch tag := token.Data; {
		case kind == html.TextToken:
			if unseen == "" && !jsontext.StartsLikeData(token.Data) {
				line.WriteString(token.Data)
			}
		case kind == html.CommentToken || kind == html.DoctypeToken:
		case unseen != "":
			if tag == unseen && kind == html.StartTagToken {
				depth++
			} else if tag == unseen && kind == html.EndTagToken {
				if depth--; depth == 0 {
					unseen = ""
				}
			}
		case kind == html.StartTagToken && (slices.Contains(unseenTags, tag) || hasSecretText(token)):
			unseen, depth = tag, 1
		case !slices.Contains(inlineTags, tag):
			endLine()
		}
	}
	endLine()
	return strings.TrimSuffix(text.String(), "\n")
}

func hasSecretText(start html.Token) bool {
	element := &html.Node{Attr: start.Attr}
	return start.Data == "textarea" && dom.IsNamedAsSecret(element) || start.Data != "input" && dom.MasksItself(element)
}
