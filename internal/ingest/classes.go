package ingest

import (
	"cmp"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

var (
	trainingFolder = regexp.MustCompile(`(?i)^train(ing)?$`)
	testFolder     = regexp.MustCompile(`(?i)^(tests?|testing|val|valid|validation)$`)
)

// split is a way to see a file as lying in one part of a data set.
type split struct {
	// parent holds the parts, and below is the path within the file's own.
	parent, below string
	training      bool
}

// splitsOf returns one for each folder of a path that is named as such a part, from the outside in.
func splitsOf(folder string) (splits []split) {
	names := strings.Split(folder, "/")
	for i, name := range names {
		training := trainingFolder.MatchString(name)
		if training || testFolder.MatchString(name) {
			splits = append(splits, split{path.Join(names[:i]...), path.Join(names[i+1:]...), training})
		}
	}
	return splits
}

// holdOut takes the tests out of the inputs: those under a folder such as test/ that stands beside a train/.
func holdOut(entries []*session.Entry) (training, tests []*session.Entry) {
	hasTraining, hasTests := map[string]bool{}, map[string]bool{}
	for _, e := range entries {
		for _, s := range splitsOf(e.At.Folder) {
			hasTraining[s.parent] = hasTraining[s.parent] || s.training
			hasTests[s.parent] = hasTests[s.parent] || !s.training
		}
	}
	maps.DeleteFunc(hasTests, func(parent string, has bool) bool { return !has || !hasTraining[parent] })
	for _, e := range entries {
		splits := splitsOf(e.At.Folder)
		outermost := slices.IndexFunc(splits, func(s split) bool { return hasTests[s.parent] })
		if outermost < 0 {
			training = append(training, e)
			continue
		}
		s := splits[outermost]
		// A part's name is no class. Where there are several data sets, as in cat/train/ and dog/train/, theirs are.
		e.At.Folder = s.below
		if len(hasTests) > 1 {
			e.At.Folder = path.Join(s.parent, s.below)
		}
		if s.training {
			training = append(training, e)
		} else {
			tests = append(tests, e)
		}
	}
	return training, tests
}

// classify divides the measures of the two sources into inputs and tests, and labels them.
func classify(r *session.Session, inputs, tests listed) (training, testing []*session.Entry, err error) {
	training, given := inputs.entries(), tests.entries()
	if r.Options.Classifies {
		training, testing = holdOut(training)
	}
	testing = append(testing, given...)
	for _, e := range training {
		e.Label = cmp.Or(e.Label, session.Innermost(e.At.Folder))
	}
	for _, e := range testing {
		if e.Label == "" {
			e.Folder = session.Innermost(e.At.Folder)
		}
	}
	return training, testing, cmp.Or(inputs.label(training), tests.label(testing))
}

// listed is the measures of one Source.
type listed struct {
	// groups has the measures of each of its Measures and Files.
	groups     [][]*session.Entry
	labels     []string
	labelField string
}

func (l listed) entries() []*session.Entry { return slices.Concat(l.groups...) }

// label applies the caller's labels. There may be one for each of the source's files, or for each of its measures.
// Failing that, they are for inJob: the job's inputs or tests, once tests have been held out.
func (l listed) label(inJob []*session.Entry) error {
	if len(l.labels) == 0 {
		return nil
	}
	entries, labels := l.entries(), l.labels
	switch len(labels) {
	case len(l.groups):
		labels = nil
		for i, group := range l.groups {
			labels = append(labels, slices.Repeat(l.labels[i:i+1], len(group))...)
		}
	case len(entries):
	default:
		origins := make([]Origin, len(inJob))
		for i, e := range inJob {
			origins[i] = e.Origin
		}
		entries = inJob
		labels = Spread(labels, origins)
	}
	if len(labels) != len(entries) {
		wrong := decode.Invalid("there are %s for %s; give one for each measure, or one for each file",
			decode.Count(len(labels), "label"), decode.Count(len(entries), "measure"))
		return decode.InField(l.labelField, wrong)
	}
	for i, e := range entries {
		e.Label = labels[i]
		e.Folder = ""
	}
	return nil
}
