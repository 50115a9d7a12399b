package pages

import (
	"fmt"
	"net/http"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/templates"
)

func (s *Site) home(w http.ResponseWriter, r *http.Request) {
	const size = 272
	picture := func(name, alt string, width int) templates.Picture {
		picture := s.picture("/example/"+name+".png", alt, width)
		picture.Eager = true
		return picture
	}
	home := templates.Home{
		Average:    picture("average", "The pixel average: a faint tangle of all eight ellipses", size),
		Barycenter: picture("barycenter", "The barycenter: one clear ellipse within another", size),
		Upload:     newJobForm(upload.Form{}, nil).view(),
	}
	for i := range exampleInputs {
		alt := fmt.Sprintf("Input %d: one ellipse within another", i+1)
		home.Inputs = append(home.Inputs, picture(fmt.Sprint(i), alt, size/2))
	}
	for _, d := range demo.All() {
		home.Demos = append(home.Demos, s.demoView(d))
	}
	show(w, r, http.StatusOK, templates.HomePage(home))
}
