package goapi

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"strconv"
	"strings"
)

// A public package may export a type or a constant that an internal package
// defines. What is promised is then the definition, so the listing follows the name to it.

const modulePath = "github.com/tabwire/tabwire/"

// aliased returns the type of this module that named is an alias for or is defined by, or nil.
func (l *listing) aliased(named *doc.Type) *doc.Type {
	spec := named.Decl.Specs[0].(*ast.TypeSpec)
	if source, name := l.source(spec.Type); source != nil {
		for _, original := range source.Types {
			if original.Name == name {
				return original
			}
		}
	}
	return nil
}

// valueOf replaces the name of another package's constant with its value.
func (l *listing) valueOf(expression ast.Expr) ast.Expr {
	source, name := l.source(expression)
	if source == nil {
		return expression
	}
	for _, group := range source.Consts {
		for _, spec := range group.Decl.Specs {
			if value := spec.(*ast.ValueSpec); value.Names[0].Name == name && len(value.Values) > 0 {
				return value.Values[0]
			}
		}
	}
	return expression
}

// source reads the package of this module that an expression such as failure.Error refers to.
func (l *listing) source(expression ast.Expr) (source *doc.Package, name string) {
	selector, is := expression.(*ast.SelectorExpr)
	if !is {
		return nil, ""
	}
	for _, file := range l.files {
		for _, imported := range file.Imports {
			importPath, _ := strconv.Unquote(imported.Path.Value)
			if dir, ours := strings.CutPrefix(importPath, modulePath); ours && path.Base(dir) == spell(selector.X) {
				return l.read(dir), selector.Sel.Name
			}
		}
	}
	return nil, ""
}

func (l *listing) read(dir string) *doc.Package {
	positions := token.NewFileSet()
	names, _ := filepath.Glob(filepath.Join(l.root, dir, "*.go"))
	var files []*ast.File
	for _, name := range names {
		file, err := parser.ParseFile(positions, name, nil, parser.ParseComments)
		if err != nil {
			l.t.Fatal(err)
		}
		files = append(files, file)
	}
	source, err := doc.NewFromFiles(positions, files, dir)
	if err != nil {
		l.t.Fatal(err)
	}
	return source
}
