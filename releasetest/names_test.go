package releasetest

import (
	"fmt"
	"go/types"
	"iter"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/barycenter/barycenter/"

func TestExportedNamesKeepTheirTypes(t *testing.T) {
	t.Parallel()
	loaded, err := packages.Load(&packages.Config{Context: t.Context(), Mode: packages.NeedName | packages.NeedTypes},
		module+"...")
	check(t, err)
	if packages.PrintErrors(loaded) > 0 {
		t.Fatal("the module does not compile")
	}
	var exported []types.Object
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() && !isInternal(p.Types) {
				exported = append(exported, object)
			}
		}
	}
	slices.SortFunc(exported, func(a, b types.Object) int { return strings.Compare(fullName(a), fullName(b)) })
	eachRelease(t, func(t *testing.T, r release) { r.pinNames(t, exported) })
}

func (r release) pinNames(t *testing.T, exported []types.Object) {
	var released string
	if !r.isBeingRecorded() {
		released = "\n" + string(r.load(t, "names.txt"))
	}
	names := typeNames{}
	for _, object := range exported {
		_, isType := object.(*types.TypeName)
		isReleased := r.isBeingRecorded() || strings.Contains(released, "\n"+fullName(object)+": ")
		if isType && isReleased {
			names.add(object)
		}
	}
	var facts []string
	for _, object := range exported {
		facts = append(facts, names.facts(object)...)
	}
	r.pin(t, "names.txt", facts)
}

func isInternal(p *types.Package) bool { return strings.Contains(p.Path()+"/", "/internal/") }

func fullName(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

// typeNames gives each type its first released name, so that a type may move and leave an alias behind.
type typeNames map[string]string

func (n typeNames) add(name types.Object) {
	if named, ok := types.Unalias(name.Type()).(*types.Named); ok && n[fullName(named.Obj())] == "" {
		n[fullName(named.Obj())] = fullName(name)
	}
}

func (n typeNames) facts(object types.Object) []string {
	name, kind := fullName(object), object.Type()
	switch object := object.(type) {
	case *types.Const:
		if _, isChoice := types.Unalias(kind).(*types.Named); isChoice {
			return []string{fmt.Sprintf("%s: const %s = %s", name, n.spell(kind), object.Val().ExactString())}
		}
		return []string{name + ": const " + n.spell(kind)}
	case *types.Var:
		return []string{name + ": var " + n.spell(kind)}
	case *types.Func:
		return []string{name + ": " + n.spell(kind)}
	}
	if first := n.spell(kind); first != name {
		return []string{name + ": type = " + first}
	}
	facts := append(n.fields(name, kind), name+": type "+n.spell(kind.Underlying()))
	if types.Comparable(kind) {
		facts = append(facts, name+": comparable")
	}
	for receiver, methods := range map[string]types.Type{name: kind, "(*" + name + ")": types.NewPointer(kind)} {
		for method := range types.NewMethodSet(methods).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, fmt.Sprintf("%s.%s: %s", receiver, method.Obj().Name(), n.spell(method.Type())))
			}
		}
	}
	return facts
}

func (n typeNames) fields(name string, kind types.Type) (facts []string) {
	structure, ok := kind.Underlying().(*types.Struct)
	for i := 0; ok && i < structure.NumFields(); i++ {
		field := structure.Field(i)
		if !field.Exported() {
			if field.Embedded() {
				facts = append(facts, n.fields(name, field.Type())...)
			}
			continue
		}
		subject := name + "." + field.Name()
		facts = append(facts, subject+": field "+n.spell(field.Type()))
		if field.Embedded() {
			facts = append(facts, subject+": embedded")
		}
		if key, _, _ := strings.Cut(reflect.StructTag(structure.Tag(i)).Get("json"), ","); key != "" {
			facts = append(facts, subject+": json "+key)
		}
	}
	return facts
}

// spell writes a type without what no caller depends on: parameters' names, aliases, and an internal type's package.
func (n typeNames) spell(kind types.Type) string {
	switch kind := types.Unalias(kind).(type) {
	case *types.Named:
		name := n[fullName(kind.Obj())]
		if p := kind.Obj().Pkg(); name == "" && p != nil && isInternal(p) {
			name = "internal." + kind.Obj().Name()
		} else if name == "" {
			name = fullName(kind.Obj())
		}
		if kind.TypeArgs().Len() > 0 {
			name += "[" + join(kind.TypeArgs().Types(), n.spell) + "]"
		}
		return name
	case *types.Pointer:
		return "*" + n.spell(kind.Elem())
	case *types.Slice:
		return "[]" + n.spell(kind.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", kind.Len(), n.spell(kind.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", n.spell(kind.Key()), n.spell(kind.Elem()))
	case *types.Struct:
		return "struct"
	case *types.Interface:
		// It is spelt whole, because a new method breaks those who implement it.
		return "interface{" + join(kind.Methods(), func(m *types.Func) string {
			return m.Name() + " " + n.spell(m.Type())
		}) + "}"
	case *types.Signature:
		typeOf := func(v *types.Var) string { return n.spell(v.Type()) }
		parameters := join(kind.Params().Variables(), typeOf)
		if kind.Variadic() {
			parameters += "..."
		}
		return strings.TrimSuffix("func("+parameters+") ("+join(kind.Results().Variables(), typeOf)+")", " ()")
	default:
		return kind.String()
	}
}

func join[T any](items iter.Seq[T], spell func(T) string) string {
	var words []string
	for item := range items {
		words = append(words, spell(item))
	}
	return strings.Join(words, ", ")
}
