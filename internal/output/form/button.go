package form

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// press returns the button that was asked for, which is nil if the form has none.
func (f *Form) press(fields []*Field, asked string) (*Field, error) {
	buttons := slices.DeleteFunc(slices.Clone(fields), func(field *Field) bool { return !field.IsSubmit() })
	matches := buttons[:min(1, len(buttons))]
	if asked != "" {
		matches = matchButtons(buttons, asked)
	}
	var problem string
	switch enabled := slices.DeleteFunc(slices.Clone(matches), func(b *Field) bool { return b.Disabled }); {
	case len(matches) == 0 && asked == "":
		return nil, nil
	case len(matches) == 0:
		problem = fmt.Sprintf("form %d has no button %.100q", f.Number, asked)
	case len(enabled) == 0:
		problem = fmt.Sprintf("the button %.100q is disabled", cmp.Or(asked, matches[0].Label))
	case slices.ContainsFunc(enabled, func(b *Field) bool { return !b.actsLike(enabled[0]) }):
		problem = fmt.Sprintf("form %d has several buttons that %.100q could mean", f.Number, asked)
	default:
		return enabled[0], nil
	}
	var names []string
	for _, button := range buttons {
		if !button.Disabled {
			option := Option{Value: button.Label, Label: button.Label}
			if button.Name != "" {
				option.Value = button.Name + "=" + button.Value
			}
			names = append(names, option.String())
		}
	}
	return nil, refuse(problem, "The buttons that can be pressed are: "+list(names)+".")
}

func matchButtons(buttons []*Field, asked string) []*Field {
	for _, matches := range []func(*Field) bool{
		func(b *Field) bool { return b.Name != "" && (b.Name == asked || b.Name+"="+b.Value == asked) },
		func(b *Field) bool { return b.Label == asked },
		func(b *Field) bool { return b.Value == asked || strings.EqualFold(b.Label, strings.TrimSpace(asked)) },
	} {
		if found := slices.DeleteFunc(slices.Clone(buttons), func(b *Field) bool { return !matches(b) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

func (f *Field) actsLike(other *Field) bool {
	return f.Name == other.Name && f.Target == other.Target && (f.Name == "" || f.Value == other.Value)
}
