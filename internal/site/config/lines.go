package config

import (
	"slices"
	"strconv"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A lineIndex knows the line on which each key of a file first appears.
type lineIndex map[string]int

func (k key) id() string {
	var id []byte
	for _, step := range k {
		switch step := step.(type) {
		case string:
			id = append(append(strconv.AppendInt(id, int64(len(step)), 10), ':'), step...)
		case int:
			id = append(strconv.AppendInt(id, int64(step), 10), ';')
		}
	}
	return string(id)
}

func (index lineIndex) has(k key) bool { return index[k.id()] > 0 }

// nearest is the line of k or, if k is missing, of the table that should hold it.
func (index lineIndex) nearest(k key) int {
	for ; len(k) > 0; k = k[:len(k)-1] {
		if line := index[k.id()]; line > 0 {
			return line
		}
	}
	return 0
}

// No key of the file is deeper than sites.NAME.rules[i].match.FIELD[j].
const maxKeyDepth = 7

type indexer struct {
	index      lineIndex
	lineStarts []uint32
	lengths    map[string]int // of each [[list of tables]] so far
}

// indexLines reads text that is valid TOML.
func indexLines(text []byte) lineIndex {
	x := indexer{index: lineIndex{}, lineStarts: []uint32{0}, lengths: map[string]int{}}
	var offset uint32
	for _, b := range text {
		if offset++; b == '\n' {
			x.lineStarts = append(x.lineStarts, offset)
		}
	}
	var parser unstable.Parser
	var table key
	for parser.Reset(text); parser.NextExpression(); {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			x.addValue(x.addKey(table, node), node.Value())
		} else {
			table = x.addKey(nil, node)
		}
	}
	return x.index
}

// addKey notes each step of a dotted key or a table's heading, and returns the whole key.
func (x *indexer) addKey(k key, node *unstable.Node) key {
	for names := node.Key(); names.Next() && len(k) <= maxKeyDepth; {
		k = k.with(string(names.Node().Data))
		x.note(k, names.Node())
		if node.Kind == unstable.ArrayTable && names.IsLast() {
			x.lengths[k.id()]++
		}
		if length := x.lengths[k.id()]; length > 0 {
			k = k.with(length - 1)
			x.note(k, names.Node())
		}
	}
	return k
}

func (x *indexer) addValue(k key, value *unstable.Node) {
	for i, children := 0, value.Children(); children.Next() && len(k) <= maxKeyDepth; i++ {
		if child := children.Node(); value.Kind == unstable.InlineTable {
			x.addValue(x.addKey(k, child), child.Value())
		} else {
			x.note(k.with(i), child)
			x.addValue(k.with(i), child)
		}
	}
}

func (x *indexer) note(k key, node *unstable.Node) {
	if node.Raw.Length > 0 && !x.index.has(k) {
		x.index[k.id()], _ = slices.BinarySearch(x.lineStarts, node.Raw.Offset+1)
	}
}
