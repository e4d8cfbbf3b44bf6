package server

import "cmp"

// page is the part of a list that a caller wants.
type page struct {
	Limit  int `json:"limit,omitempty" jsonschema:"How many to return: 100 by default, at most 1000"`
	Cursor int `json:"cursor,omitempty" jsonschema:"The previous page's next"`
}

// rankPage is the same for a ranking.
type rankPage struct {
	Top    int `json:"top,omitempty" jsonschema:"How many to return: 10 by default, at most 1000"`
	Cursor int `json:"cursor,omitempty" jsonschema:"The previous page's next"`
}

type nextPage struct {
	Next int `json:"next,omitempty" jsonschema:"The cursor of the next page; absent on the last"`
}

// settle fills in the default, and checks the range.
func (p *page) settle() error {
	p.Limit = cmp.Or(p.Limit, 100)
	return checkPage("limit", p.Limit, p.Cursor)
}

func (p *rankPage) settle() error {
	p.Top = cmp.Or(p.Top, 10)
	return cmp.Or(checkPage("top", p.Top, p.Cursor), atMost("cursor", p.Cursor, maxRank))
}

func checkPage(field string, size, cursor int) error {
	if size < 0 || cursor < 0 {
		return invalidf("%s and cursor cannot be negative", field)
	}
	return atMost(field, size, maxPage)
}

// needed is how many of a ranking fill the page, and show whether more follow.
func (p *rankPage) needed() int { return p.Cursor + p.Top + 1 }

// cut returns the page's part of a list.
func cut[T any](all []T, cursor, size int) ([]T, nextPage) {
	rest := all[min(cursor, len(all)):]
	if len(rest) <= size {
		return append([]T{}, rest...), nextPage{} // Never nil, so that it is an array in JSON.
	}
	return rest[:size], nextPage{cursor + size}
}
