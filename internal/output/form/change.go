package form

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
)

// maxListed is how many names or options an error lists.
const maxListed = 100

// Changes are what a user does to a form before sending it.
type Changes struct {
	// Values has the new values by the name of the field. A box or an option is
	// chosen by its value or its label, and a lone checkbox also by "true" or "false".
	Values map[string][]string
	// Files has the files to attach, by the name of the field.
	Files map[string][]File
	// Button is the name, the label or name=value of the button to press. By default it is the first.
	Button string
}

// A File is an upload.
type File struct {
	Name, MediaType string
	Content         []byte
}

func refuse(message, remedy string) error {
	return failure.BadRequest(message, remedy+" The form was not sent.")
}

// changed returns copies of the fields, with the new values.
func (f *Form) changed(changes Changes) ([]*Field, error) {
	var fields []*Field
	named := map[string][]*Field{}
	for _, original := range f.Fields {
		field := new(*original)
		fields = append(fields, field)
		if field.Name != "" && !field.IsButton() {
			named[field.Name] = append(named[field.Name], field)
		}
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(changes.Values)), slices.Sorted(maps.Keys(changes.Files))) {
		if named[name] == nil {
			return nil, refuse(fmt.Sprintf("form %d has no field %.100q", f.Number, name), "Its fields are: "+f.fieldNames()+".")
		}
		group := slices.DeleteFunc(slices.Clone(named[name]), func(field *Field) bool { return field.Disabled })
		if len(group) == 0 {
			return nil, refuse(fmt.Sprintf("the field %.100q is disabled", name), "Leave it out.")
		}
		group = visible(group)
		if (group[0].Type == "file") != (len(changes.Files[name]) > 0) && len(changes.Files[name])+len(strings.Join(changes.Values[name], "")) > 0 {
			return nil, refuse(fmt.Sprintf("the field %.100q is of type %s", name, group[0].Type),
				"Only a field of type file takes a file, and only from `tabwire fetch --submit FORM -F NAME=@FILE`.")
		}
		if err := set(group, changes.Values[name]); err != nil {
			return nil, err
		}
	}
	return fields, nil
}

func (f *Form) fieldNames() string {
	var shown, hidden []string
	seen := map[string]bool{"": true}
	for _, field := range f.Fields {
		if field.Type != "hidden" && !field.IsButton() && !field.Disabled && !seen[field.Name] {
			shown, seen[field.Name] = append(shown, quote(field.Name)), true
		}
	}
	for _, field := range f.Fields {
		if field.Type == "hidden" && !field.Disabled && !seen[field.Name] {
			hidden, seen[field.Name] = append(hidden, quote(field.Name)+" (hidden)"), true
		}
	}
	return list(append(shown, hidden...))
}

// set gives values to the fields that share one name.
func set(group []*Field, values []string) error {
	first := group[0]
	switch {
	case first.Type == "file":
		return nil
	case first.IsBox():
		return setBoxes(group, values)
	case first.Type == "select" && len(group) == 1:
		return first.choose(values)
	case len(values) > len(group):
		return refuse(fmt.Sprintf("the field %.100q was given %d values", first.Name, len(values)), fmt.Sprintf("Give it at most %d.", len(group)))
	case len(values) == 0:
		values = make([]string, len(group))
	}
	for i, value := range values {
		if err := group[i].enter(value); err != nil {
			return err
		}
	}
	return nil
}

func (f *Field) enter(value string) error {
	switch {
	case f.Type == "select":
		return f.choose([]string{value})
	case f.IsBox():
		return setBoxes([]*Field{f}, []string{value})
	case f.ReadOnly && f.Type != "hidden" && value != f.Value:
		return refuse(fmt.Sprintf("the field %.100q is read-only", f.Name), "Leave it out.")
	case value != "" && !isValid(f.Type, value):
		return refuse(fmt.Sprintf("the value for %.100q is not a %s", f.Name, f.Type), "Write it like "+examples[f.Type]+".")
	}
	f.Value = f.sanitize(value)
	return nil
}

func setBoxes(group []*Field, values []string) error {
	boxes := slices.DeleteFunc(slices.Clone(group), func(field *Field) bool { return !field.IsBox() })
	menu := Field{Name: boxes[0].Name, Multiple: boxes[0].Type == "checkbox"}
	for _, box := range boxes {
		menu.Options = append(menu.Options, Option{Value: box.Value, Label: box.Label})
	}
	if menu.Multiple && len(values) == 1 && menu.find(values[0]) < 0 {
		switch word := strings.ToLower(values[0]); {
		case slices.Contains([]string{"false", "off", "no", "0", "unchecked", ""}, word):
			values = nil
		case slices.Contains([]string{"true", "on", "yes", "1", "checked"}, word) && len(boxes) == 1:
			values = []string{boxes[0].Value}
		}
	}
	if err := menu.choose(values); err != nil {
		return err
	}
	for i, box := range boxes {
		box.Checked = menu.Options[i].Selected
	}
	return nil
}

func (f *Field) choose(values []string) error {
	if len(values) > 1 && !f.Multiple {
		return refuse(fmt.Sprintf("the field %.100q was given %d values", f.Name, len(values)), "Give it one.")
	}
	f.Options = slices.Clone(f.Options)
	for i := range f.Options {
		f.Options[i].Selected = false
	}
	for _, value := range values {
		i := f.find(value)
		if i < 0 {
			var choices []string
			for _, option := range f.Options {
				if !option.Disabled {
					choices = append(choices, option.String())
				}
			}
			return refuse(fmt.Sprintf("%.100q does not name one option of the field %.100q", value, f.Name), "Its options are: "+list(choices)+".")
		}
		f.Options[i].Selected = true
	}
	return nil
}

// find returns the option that has the value or, failing that, the only one with that label.
func (f *Field) find(given string) int {
	if i := slices.IndexFunc(f.Options, func(o Option) bool { return o.Value == given && !o.Disabled }); i >= 0 {
		return i
	}
	found := -1
	for i, option := range f.Options {
		if !option.Disabled && option.Label != "" && strings.EqualFold(option.Label, strings.TrimSpace(given)) {
			if found >= 0 && f.Options[found].Value != option.Value {
				return -1
			}
			found = i
		}
	}
	return found
}

// String gives the option's value, and its label if that differs: "7" (Bug).
func (o Option) String() string {
	if o.Label == "" || o.Label == o.Value {
		return quote(o.Value)
	}
	return quote(o.Value) + " (" + o.Label + ")"
}

func quote(text string) string {
	const maxQuoted = 300
	if len(text) > maxQuoted {
		return fmt.Sprintf("%.*q…", maxQuoted, text)
	}
	return strconv.Quote(text)
}

// list joins the choices that an error offers.
func list(choices []string) string {
	if len(choices) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(choices[:maxListed], ", "), len(choices)-maxListed)
	}
	return cmp.Or(strings.Join(choices, ", "), "none")
}
