package goldsmith

import (
	"unicode/utf8"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protopath"
	"google.golang.org/protobuf/reflect/protorange"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// A Value is text or null. The zero Value is null, which is not the same as Text("").
type Value struct {
	Text  string
	Valid bool // false if null
}

// Text returns a value that is not null.
func Text(text string) Value { return Value{Text: text, Valid: true} }

// Texts returns a row with no nulls, as from a CSV file.
func Texts(texts ...string) []Value {
	values := make([]Value, len(texts))
	for i, text := range texts {
		values[i] = Text(text)
	}
	return values
}

// fault says why a value cannot be sent, or is empty.
func (v Value) fault() string {
	switch {
	case !v.Valid && v.Text != "":
		return "has text but is not Valid, so it would become null: make it with goldsmith.Text"
	case !utf8.ValidString(v.Text):
		return "is not valid UTF-8: check the encoding it was read with"
	}
	return ""
}

func (v Value) optional() *string {
	if !v.Valid {
		return nil
	}
	return &v.Text
}

func pack(values *v1.Values, value Value) {
	if !value.Valid {
		values.Nulls = append(values.Nulls, uint32(len(values.Texts)))
	}
	values.Texts = append(values.Texts, value.Text)
}

func unpack(packed *v1.Values) []Value {
	values := Texts(packed.GetTexts()...)
	for _, i := range packed.GetNulls() {
		values[i] = Value{}
	}
	return values
}

// checkText refuses what protobuf cannot encode. gRPC would call that an internal error, which
// names no field and looks like a broken link.
func checkText(request proto.Message) error {
	return protorange.Range(request.ProtoReflect(), func(visited protopath.Values) error {
		last := visited.Index(-1)
		text, _ := last.Value.Interface().(string)
		if last.Step.Kind() == protopath.MapIndexStep && utf8.ValidString(text) {
			text = last.Step.MapIndex().String()
		}
		if !utf8.ValidString(text) {
			return invalid("%s is not valid UTF-8", visited.Path[1:].String()[1:])
		}
		return nil
	})
}
