package document

import (
	"fmt"
	"reflect"
	"slices"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// The decoder keeps no places and speaks of Go's types, so faults are looked up again in a tree that has the spans.

func treeOf(source *syntax.Source) *kind.Node {
	root, _ := kind.Parse(source) // the decoder has reported any syntax error
	return &kind.Node{Type: kind.Tabular, Table: root}
}

// findMisfit returns the first value that cannot be decoded into a type, and why.
func findMisfit(node *kind.Node, into reflect.Type, subject string) (span syntax.Span, message string) {
	wanted, types := "a table", []kind.Type{kind.Tabular}
	switch into.Kind() {
	case reflect.Pointer:
		return findMisfit(node, into.Elem(), subject)
	case reflect.String:
		wanted, types = "a string in quotes", []kind.Type{kind.String}
	case reflect.Bool:
		wanted, types = "true or false", []kind.Type{kind.Boolean}
	case reflect.Int, reflect.Int64:
		wanted, types = "a whole number", []kind.Type{kind.Integer}
	case reflect.Float64:
		wanted, types = "a number", []kind.Type{kind.Integer, kind.Float}
	case reflect.Slice, reflect.Array:
		if wanted, types = "a list", []kind.Type{kind.Array}; into == reflect.TypeFor[texts]() {
			wanted, types = "a string in quotes, or a list of them", append(types, kind.String)
		}
	}
	switch {
	case !slices.Contains(types, node.Type):
		return node.Span, subject + " must be " + wanted
	case into.Kind() == reflect.Array && len(node.Items) != into.Len():
		return node.Span, fmt.Sprintf("%s must have %d items", subject, into.Len())
	case into.Kind() == reflect.Float64 && node.Type == kind.Integer && max(node.Number, -node.Number) >= 1<<53:
		return node.Span, subject + " has too many digits: write it with an exponent"
	}
	for _, item := range node.Items {
		if span, message = findMisfit(item, into.Elem(), "this item of "+subject); message != "" {
			return span, message
		}
	}
	for i := 0; node.Table != nil && i < len(node.Table.Entries) && message == ""; i++ {
		entry := node.Table.Entries[i]
		if inner := typeUnder(into, entry.Key); inner != nil {
			span, message = findMisfit(entry.Value, inner, kind.Key(entry.Key))
		}
	}
	return span, message
}

// typeUnder returns nil for an unknown key.
func typeUnder(table reflect.Type, key string) reflect.Type {
	if table.Kind() == reflect.Map {
		return table.Elem()
	}
	for _, field := range reflect.VisibleFields(table) {
		if field.Tag.Get("toml") == key && !field.Anonymous {
			return field.Type
		}
	}
	return nil
}

// findString returns the last string with some text, however that is escaped, or nil.
func findString(node *kind.Node, text string) (found *kind.Node) {
	if node.Type == kind.String && node.Text == text {
		return node
	}
	parts := slices.Clone(node.Items)
	for i := 0; node.Table != nil && i < len(node.Table.Entries); i++ {
		parts = append(parts, node.Table.Entries[i].Value)
	}
	for _, part := range slices.Backward(parts) {
		if found = findString(part, text); found != nil {
			break
		}
	}
	return found
}
