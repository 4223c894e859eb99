package config

// Tool is one [tools.NAME] table. Only its keys and their types are checked here. Package named checks what they mean.
type Tool struct {
	Title       string              `toml:"title"`
	Description string              `toml:"description"`
	Args        map[string]Argument `toml:"args"`
	With        map[string]string   `toml:"with"`
	Example     map[string]Anything `toml:"example"`
	Class       string              `toml:"class"`

	Method  string            `toml:"method"`
	Path    string            `toml:"path"`
	Query   Anything          `toml:"query"`
	Headers map[string]string `toml:"headers"`
	Form    Anything          `toml:"form"`
	JSON    Anything          `toml:"json"`
	Body    string            `toml:"body"`
	GraphQL string            `toml:"graphql"`
	Submit  Anything          `toml:"submit"`
	Button  string            `toml:"button"`
	Render  bool              `toml:"render"`

	Select string            `toml:"select"`
	Fields map[string]string `toml:"fields"`
	JQ     string            `toml:"jq"`
	Fail   string            `toml:"fail"`
}

// Anything is any TOML value.
type Anything any

// Argument is either a description, or a table with the keys of [ArgumentTable].
type Argument any

// ArgumentTable is the long form of an [Argument].
type ArgumentTable struct {
	Type        string     `toml:"type"`
	Description string     `toml:"description"`
	Enum        []Anything `toml:"enum"`
	Default     Anything   `toml:"default"`
	Optional    bool       `toml:"optional"`
}

// TableOf returns an argument of a site that has been checked, in its long form.
func TableOf(argument Argument) (table ArgumentTable) {
	keys, isTable := argument.(map[string]any)
	if !isTable {
		table.Description, _ = argument.(string)
		return table
	}
	table.Type, _ = keys["type"].(string)
	table.Description, _ = keys["description"].(string)
	table.Optional, _ = keys["optional"].(bool)
	table.Default = keys["default"]
	choices, _ := keys["enum"].([]any)
	for _, choice := range choices {
		table.Enum = append(table.Enum, choice)
	}
	return table
}
