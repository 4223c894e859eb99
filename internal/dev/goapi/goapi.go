// Package goapi lists what other modules can import from this one.
package goapi

import (
	"fmt"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// unpromised names the folders whose Go names may change in any release.
var unpromised = []string{"protocol", "crypto", "identity", "internal", "e2e", "testdata", "node_modules"}

// List has a line for each exported name and field under root, and fails the test
// for a name without a doc comment.
func List(t testing.TB, root string) (lines []string) {
	t.Helper()
	positions, packages := token.NewFileSet(), map[string][]*ast.File{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (name[0] == '.' || slices.Contains(unpromised, entry.Name())):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(positions, filepath.Join(root, name), nil, parser.ParseComments)
		if err == nil && file.Name.Name != "main" {
			packages[path.Dir(name)] = append(packages[path.Dir(name)], file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for dir, files := range packages {
		exported, err := doc.NewFromFiles(positions, files, dir)
		if err != nil {
			t.Fatal(err)
		}
		l := listing{t: t, root: root, pkg: dir, files: files}
		l.addValues(exported.Consts, exported.Vars)
		l.addFuncs(exported.Funcs)
		for _, named := range exported.Types {
			l.addType(named)
		}
		lines = append(lines, l.lines...)
	}
	return lines
}

type listing struct {
	t     testing.TB
	root  string
	pkg   string
	files []*ast.File
	lines []string
}

func (l *listing) add(name, comment, definition string) {
	if comment == "" {
		l.t.Errorf("%s.%s has no doc comment", l.pkg, name)
	}
	l.lines = append(l.lines, fmt.Sprintf("go %s.%s %s", l.pkg, name, definition))
}

func (l *listing) addValues(groups ...[]*doc.Value) {
	for _, group := range slices.Concat(groups...) {
		for _, spec := range group.Decl.Specs {
			value := spec.(*ast.ValueSpec)
			for i, name := range value.Names {
				definition := group.Decl.Tok.String()
				if value.Type != nil {
					definition += " " + spell(value.Type)
				}
				if i < len(value.Values) {
					definition += " = " + spell(l.valueOf(value.Values[i]))
				}
				l.add(name.Name, group.Doc+value.Doc.Text(), definition)
			}
		}
	}
}

func (l *listing) addFuncs(funcs []*doc.Func) {
	for _, f := range funcs {
		name := f.Name
		if f.Recv != "" {
			name = "(" + f.Recv + ")." + name
		}
		if parameters := f.Decl.Type.TypeParams; parameters != nil {
			for _, group := range parameters.List {
				name += fmt.Sprintf("[%s %s]", strings.Trim(fmt.Sprint(group.Names), "[]"), spell(group.Type))
			}
		}
		l.add(name, f.Doc, spell(f.Decl.Type))
	}
}

func (l *listing) addType(named *doc.Type) {
	l.addValues(named.Consts, named.Vars)
	l.addFuncs(slices.Concat(named.Funcs, named.Methods))
	definition := named.Decl.Specs[0].(*ast.TypeSpec).Type
	if original := l.aliased(named); original != nil {
		if named.Decl.Specs[0].(*ast.TypeSpec).Assign.IsValid() { // Only an alias has the methods too.
			l.addFuncs(original.Methods)
		}
		definition = original.Decl.Specs[0].(*ast.TypeSpec).Type
	}
	record, isStruct := definition.(*ast.StructType)
	if !isStruct {
		l.add(named.Name, named.Doc, "type "+spell(definition))
		return
	}
	l.add(named.Name, named.Doc, "type struct")
	for _, field := range record.Fields.List {
		kind := spell(field.Type)
		if field.Tag != nil {
			kind += " " + field.Tag.Value
		}
		if len(field.Names) == 0 {
			l.add(named.Name, named.Doc, "embeds "+kind)
		}
		for _, name := range field.Names {
			l.add(named.Name+"."+name.Name, named.Doc, "field "+kind)
		}
	}
}

// spell leaves out the names of parameters, on which no caller depends.
func spell(expression ast.Expr) string {
	ast.Inspect(expression, func(node ast.Node) bool {
		if signature, is := node.(*ast.FuncType); is {
			dropNames(signature.Params)
			dropNames(signature.Results)
		}
		return true
	})
	return types.ExprString(expression)
}

func dropNames(fields *ast.FieldList) {
	if fields == nil {
		return
	}
	var unnamed []*ast.Field
	for _, field := range fields.List {
		for range max(1, len(field.Names)) {
			unnamed = append(unnamed, &ast.Field{Type: field.Type})
		}
	}
	fields.List = unnamed
}
