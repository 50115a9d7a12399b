package ingest_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
)

// numbered gives each name a file whose one point is its index.
func numbered(names string) (members []member) {
	for i, name := range strings.Fields(names) {
		members = append(members, member{name, []byte{'x', '\n', '0' + byte(i)}})
	}
	return members
}

func TestFoldersDivideADataSet(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ names, inputs, tests, folders string }{
		{"train/a/1 train/b/1 test/b/1", "a: [0] | b: [1]", "[2]", "b"},
		{"set/Training/a/1 set/Testing/1 set/val/a/1", "a: [0]", "[1] | [2]", ",a"},
		{"a/train/1 a/test/1 b/train/1 b/test/1", "a: [0] | b: [2]", "[1] | [3]", "a,b"},
		{"set/train/1 set/test/1", "[0]", "[1]", ""},
		{"train/car/1 train/train/1 test/car/1 test/train/1", "car: [0] | train: [1]", "[2] | [3]", "car,train"},
		{"control/1 test/1", "control: [0] | test: [1]", "", ""},
		{"car/1 train/1", "car: [0] | train: [1]", "", ""},
	} {
		loose := numbered(c.names)
		for _, files := range [][]member{loose, {{"set.zip", zipOf(loose...)}}} {
			options := ingest.Options{Classifies: true}
			result := mustRead(t, options, files...)
			var folders []string
			for _, test := range result.Tests {
				folders = append(folders, test.Folder)
			}
			got := []string{summary(result.Inputs), summary(result.Tests), strings.Join(folders, ",")}
			if want := []string{c.inputs, c.tests, c.folders}; !slices.Equal(got, want) {
				t.Errorf("%s gave %q, want %q", c.names, got, want)
			}
		}
	}
	if result := mustRead(t, ingest.Options{}, numbered("train/a/1 test/a/1")...); len(result.Inputs) != 2 {
		t.Errorf("a job that takes no tests has %d inputs", len(result.Inputs))
	}
}

func TestLabelsOfADividedDataSet(t *testing.T) {
	t.Parallel()
	inputs := source([]member{{"set.zip", zipOf(numbered("train/1 train/2 test/1")...)}})
	for labels, want := range map[string]string{"p,q": "p: [0] | q: [1]", "r,p,q": "p: [0] | q: [1]"} {
		inputs.Labels = strings.Split(labels, ",")
		tests := ingest.Source{Labels: []string{"q"}}
		result := must(ingest.Read(t.Context(), inputs, tests, ingest.Options{Classifies: true}, ingest.Limits{}))
		if summary(result.Inputs) != want || summary(result.Tests) != "q: [2]" {
			t.Errorf("%s gave %s and %s", labels, summary(result.Inputs), summary(result.Tests))
		}
	}
}

func TestEveryFileThatCannotBeReadIsNamed(t *testing.T) {
	t.Parallel()
	picture := pngOf(dot(20, 20, 3, 3))
	cutOff, blank := picture[:len(picture)-20], pngOf(dot(20, 20, 99, 99))
	inner := zipOf(member{"cut.png", cutOff}, member{"good.png", picture})
	flipped := zipOf(member{"sum.csv", []byte("1,2")}, member{"good.csv", []byte("3,4")})
	const checksumAt = 16 // In the first entry of the directory.
	flipped[bytes.Index(flipped, []byte("PK\x01\x02"))+checksumAt]++
	inputs := source([]member{
		{"good.png", picture}, {"set.zip", zipOf(member{"a/bad.csv", []byte("x\n1\noops")}, member{"in.zip", inner})},
		{"cut.zip", inner[:40]}, {"flipped.zip", flipped}, {"blank.png", blank},
	})
	inputs.Labels = []string{"a", "b"}
	_, err := ingest.Read(t.Context(), inputs, source(one("empty.csv", "")), ingest.Options{}, ingest.Limits{})
	refusals, _ := errors.AsType[ingest.FileErrors](err)
	want := []struct {
		upload int
		start  string
	}{
		{2, "cut.zip: the archive is damaged"}, {3, "flipped.zip/sum.csv: the archive is damaged"},
		{1, "set.zip/a/bad.csv, row 3"}, {5, "empty.csv: "}, {1, "set.zip/in.zip/cut.png: "}, {4, "blank.png: "},
	}
	if len(refusals) != len(want) {
		t.Fatalf("got %v", err)
	}
	for i, refusal := range refusals {
		if refusal.Upload != want[i].upload || !strings.HasPrefix(refusal.Error.Error(), want[i].start) {
			t.Errorf("file %d: %v; want %v", refusal.Upload, refusal.Error, want[i])
		}
	}
}

func TestAColumnThatOnlySomeFilesHave(t *testing.T) {
	t.Parallel()
	plain := one("b.csv", "x\n5")
	runReadCases(t, []readCase{
		{
			name: "measures", files: append(one("a.csv", "x,site\n1,u\n2,v"), plain...),
			options: ingest.Options{MeasureColumn: "site"},
			want:    "[1] | [2] | [5]", warning: `In b.csv, there is no column "site"`,
		},
		{
			name: "masses", files: append(one("b.csv", "value,count\n5,1\n6,2"), one("a.csv", "value,w\n1,1\n2,3")...),
			options: ingest.Options{MassColumn: "w"},
			want:    "[5] [6]×2 | [1] [2]×3", warning: "mass_column holds only for the other files",
		},
	})
	runRefusals(t, false, []refusal{{
		files:   append(one("a.csv", "x,w\n1,1"), plain...),
		options: ingest.Options{MassColumn: "w", LabelColumn: "kind"}, want: `no column "kind"`, field: "label_column",
	}, {
		files:   slices.Concat(plain, one("a.csv", "")),
		options: ingest.Options{MassColumn: "w"}, want: "a.csv: the file is empty",
	}})
}

func TestValuesFollowTheirMeasuresToAnotherReading(t *testing.T) {
	t.Parallel()
	table := []byte("x,site\n1,u\n2,v\n3,w")
	files := []member{{"a.csv", table}, {"set.zip", zipOf(member{"a.csv", table}, member{"b.csv", table})}}
	origins := func(options ingest.Options) (all []ingest.Origin) {
		for _, input := range mustRead(t, options, files...).Inputs {
			all = append(all, input.Origin)
		}
		return all
	}
	whole, split := origins(ingest.Options{}), origins(ingest.Options{MeasureColumn: "site"})
	some := origins(ingest.Options{MeasureColumn: "site", Take: []string{"1"}})
	join := func(values []string) string { return strings.Join(values, "") }
	for want, got := range map[string][]string{
		"a,a,a,b,b,b,c,c,c": ingest.Carry(strings.Split("abc", ""), whole, split, join),
		"abc,def,ghi":       ingest.Carry(strings.Split("abcdefghi", ""), split, whole, join),
		"b,e,h":             ingest.Carry(strings.Split("abcdefghi", ""), split, some, join),
		",a,,,b,,,c,":       ingest.Carry(strings.Split("abc", ""), some, split, join),
		"p,p,p,q,q,q,q,q,q": ingest.Spread(strings.Split("pq", ""), split),
		"p,p,p,q,q,q,r,r,r": ingest.Spread(strings.Split("pqr", ""), split),
	} {
		if strings.Join(got, ",") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}
