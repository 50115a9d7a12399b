package images

import (
	"cmp"
	"slices"

	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// agree takes a vote, since colour and grey measures differ in dimension and cannot be mixed.
func (c canvases) agree(r *session.Session, candidates []*candidate) error {
	isColor := func(s *candidate) bool { return s.mode == model.Color }
	inColor := share(candidates, isColor) >= 0.5
	mode := anyGrey
	if inColor {
		mode = model.Color
	}
	outvoted := slices.DeleteFunc(slices.Clone(candidates), func(s *candidate) bool { return isColor(s) == inColor })
	for _, s := range outvoted {
		w := r.WarnOf(s.Name, "The images mix photos and drawings. "+
			"%s would not on their own be read as the others were; set image_mode to choose.")
		offerMode(w, cmp.Or(s.mode, model.Dark))
	}
	if err := c.readAgain(r, outvoted, mode); err != nil || inColor {
		return err
	}
	// Photos follow the other photos, and cropped drawings the other drawings.
	return cmp.Or(
		c.agreeOnPolarity(r, candidates, shadedPicture, shadedPicture),
		c.agreeOnPolarity(r, candidates, croppedDrawing, plainPicture),
	)
}

// agreeOnPolarity settles whether bright or dark is mass in the images of a kind, whose borders tell little. They take
// the mode that most of them and of the voters have.
func (c canvases) agreeOnPolarity(r *session.Session, candidates []*candidate, kind, voters pictureKind) error {
	votes := map[model.ImageMode]int{}
	for _, s := range candidates {
		if s.kind == kind || s.kind == voters {
			votes[s.mode]++
		}
	}
	mode := model.Light
	if votes[model.Dark] > votes[model.Light] {
		mode = model.Dark
	}
	outvoted := slices.DeleteFunc(slices.Clone(candidates), func(s *candidate) bool {
		return s.kind != kind || s.mode != opposite(mode)
	})
	err := c.readAgain(r, outvoted, mode)
	for _, s := range outvoted {
		s.kind = kind
		s.how += ", as in most of the other images"
	}
	return err
}

func (c canvases) readAgain(r *session.Session, candidates []*candidate, mode model.ImageMode) error {
	for _, s := range candidates {
		r.Release(len(s.points.Masses), s.points.Dim)
		s.points = clouds.Cloud{}
	}
	_, err := session.InParallel(r, candidates, func(r *session.Session, s *candidate) (*candidate, error) {
		again, err := c.read(r, s.Entry, mode)
		*s = *again
		return s, err
	})
	return err
}
