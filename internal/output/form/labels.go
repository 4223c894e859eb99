package form

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/output/dom"
)

// maxOld is how many characters of a field's old value go to the card.
const maxOld = 300

// labels describes each field that changes names, in the page's order and in the page's own words.
// after is the form's fields with those changes made.
func (f *Form) labels(after []*Field, changes Changes, method string) (labels []intent.Field) {
	var names []string
	was, is := map[string][]*Field{}, map[string][]*Field{}
	for i, field := range f.Fields {
		if _, isChanged := changes.Values[field.Name]; field.IsButton() || field.Disabled || !isChanged && changes.Files[field.Name] == nil {
			continue
		}
		if was[field.Name] == nil {
			names = append(names, field.Name)
		}
		was[field.Name], is[field.Name] = append(was[field.Name], field), append(is[field.Name], after[i])
	}
	for _, name := range names {
		label := labelOf(is[name])
		if label.In = intent.InForm; method == http.MethodGet {
			label.In = intent.InQuery
		}
		if old := shownIn(was[name]); old != "" && old != shownIn(is[name]) {
			label.Old = new(dom.Clip(old, maxOld))
		}
		labels = append(labels, label)
	}
	return labels
}

// visible leaves out the hidden field that many sites put before a box or a menu of the same name.
func visible(group []*Field) []*Field {
	if shown := slices.DeleteFunc(slices.Clone(group), func(field *Field) bool { return field.Type == "hidden" }); len(shown) > 0 {
		return shown
	}
	return group
}

func isLoneCheckbox(shown []*Field) bool { return len(shown) == 1 && shown[0].Type == "checkbox" }

// labelOf describes the fields that share one name.
func labelOf(group []*Field) intent.Field {
	shown := visible(group)
	first := shown[0]
	label := intent.Field{Name: first.Name, Secret: first.Secret && first.Type != "hidden"}
	// In a group of boxes, each label names an option and none names the group.
	if !first.IsBox() || isLoneCheckbox(shown) {
		label.Label = strings.Trim(first.Label, " *:\u00a0")
	}
	label.Label = cmp.Or(label.Label, intent.Readable(first.Name))
	for _, field := range group {
		for _, option := range field.Options {
			if option.Selected && option.Label != option.Value {
				label.Choices = append(label.Choices, [2]string{option.Value, option.Label})
			}
		}
		switch {
		case isLoneCheckbox(shown) && (field == first) == first.Checked: // An empty box leaves the hidden field to be sent.
			label.Choices = append(label.Choices, [2]string{field.Value, shownIn(shown)})
		case field.IsBox() && field.Checked && field.Label != "":
			label.Choices = append(label.Choices, [2]string{field.Value, field.Label})
		}
	}
	return label
}

// shownIn returns what a reader of the page sees in the fields that share one name.
func shownIn(group []*Field) string {
	shown := visible(group)
	if isLoneCheckbox(shown) && shown[0].Checked {
		return "Yes"
	} else if isLoneCheckbox(shown) {
		return "No"
	}
	var texts []string
	for _, field := range shown {
		if !field.IsBox() {
			texts = append(texts, strings.TrimSpace(field.Shown()))
		} else if field.Checked {
			texts = append(texts, cmp.Or(field.Label, field.Value))
		}
	}
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), ", ")
}
