package jsontext

import (
	"encoding/json"
	"strings"
)

// Marshal writes JSON that leaves &, < and > as they are, so that a model can copy a URL from it.
func Marshal(value any) (string, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return strings.TrimSuffix(text.String(), "\n"), err
}
