package settings

import (
	"encoding"
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/smem"
)

func onOff(name string, field *bool, doc string) Key {
	return Key{Name: name, Kind: OnOff, Doc: doc, Value: strconv.FormatBool(*field), set: func(text string) error {
		switch strings.ToLower(text) {
		case "true", "on", "yes":
			*field = true
		case "false", "off", "no":
			*field = false
		default:
			return fmt.Errorf("want true or false, not %q", text)
		}
		return nil
	}}
}

func number(name string, field *float64, doc string) Key {
	return Key{Name: name, Kind: Number, Doc: doc, Value: formatNumber(*field), set: func(text string) (err error) {
		*field, err = parseNumber(text)
		return err
	}}
}

func formatNumber(x float64) string { return strings.ToLower(strconv.FormatFloat(x, 'g', -1, 64)) }

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ".inf", "inf", 1), 64)
	if err != nil {
		return 0, fmt.Errorf("want a number, not %q", text)
	}
	return x, nil
}

func whole[T int | int64 | uint64](name string, field *T, doc string) Key {
	return Key{Name: name, Kind: Whole, Doc: doc, Value: fmt.Sprint(*field), set: func(text string) (err error) {
		*field, err = parseWhole[T](text)
		return err
	}}
}

func parseWhole[T int | int64 | uint64](text string) (T, error) {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	if err != nil || T(n) < 0 {
		return 0, fmt.Errorf("want a whole number, 0 or more, not %q", text)
	}
	return T(n), nil
}

func text(name string, field *string, doc string) Key {
	return Key{Name: name, Kind: Text, Doc: doc, Value: *field, set: func(text string) error {
		*field = text
		return nil
	}}
}

type enum[T ~uint8] interface {
	*T
	fmt.Stringer
	encoding.TextUnmarshaler
}

func choice[T ~uint8, P enum[T]](name string, field P, doc string) Key {
	key := Key{Name: name, Kind: Choice, Doc: doc, Value: field.String(), set: func(text string) error {
		return field.UnmarshalText([]byte(text))
	}}
	for v := T(0); P(new(T)).UnmarshalText([]byte(P(&v).String())) == nil; v++ {
		key.Choices = append(key.Choices, P(&v).String())
	}
	return key
}

// JoinList writes the items of a list as one line of CSV.
func JoinList(items []string) string {
	var line strings.Builder
	w := csv.NewWriter(&line)
	_ = w.WriteAll([][]string{items}) // A strings.Builder does not fail.
	return strings.TrimSuffix(line.String(), "\n")
}

// SplitList undoes [JoinList].
func SplitList(text string) ([]string, error) {
	if text == "" {
		return nil, nil
	}
	return csv.NewReader(strings.NewReader(text)).Read()
}

// list makes a key whose items come in groups of the given form. It builds a new
// value, since the old one may be shared.
func list[T any](key Key, form []string, field *T, items []string, add func(value *T, group []string) error) Key {
	key.Value = JoinList(items)
	key.set = func(text string) error {
		items, err := SplitList(text)
		if err != nil || len(items)%len(form) != 0 {
			return fmt.Errorf("want %s and so on, not %q", strings.Join(form, ","), text)
		}
		var value T
		for group := range slices.Chunk(items, len(form)) {
			if err := add(&value, group); err != nil {
				return err
			}
		}
		*field = value
		return nil
	}
	return key
}

func wholes(name string, field *[]int, doc string) Key {
	var items []string
	for _, n := range *field {
		items = append(items, strconv.Itoa(n))
	}
	return list(Key{Name: name, Kind: Wholes, Doc: doc}, []string{"NUMBER"}, field, items, func(all *[]int, group []string) error {
		n, err := parseWhole[int](group[0])
		*all = append(*all, n)
		return err
	})
}

func relations(name string, field *map[string]float64, doc string) Key {
	var items []string
	for _, relation := range slices.Sorted(maps.Keys(*field)) {
		items = append(items, relation, formatNumber((*field)[relation]))
	}
	key := Key{Name: name, Kind: Relations, Doc: doc}
	return list(key, []string{"RELATION", "WEIGHT"}, field, items, func(all *map[string]float64, group []string) (err error) {
		if *all == nil {
			*all = map[string]float64{}
		}
		(*all)[group[0]], err = parseNumber(group[1])
		return err
	})
}

func similarities(name string, field *[]smem.Similarity, doc string) Key {
	var items []string
	for _, pair := range *field {
		items = append(items, pair.A, pair.B, formatNumber(pair.Value))
	}
	key := Key{Name: name, Kind: Similarities, Doc: doc}
	return list(key, []string{"VALUE", "VALUE", "SIMILARITY"}, field, items, func(all *[]smem.Similarity, group []string) error {
		x, err := parseNumber(group[2])
		*all = append(*all, smem.Similarity{A: group[0], B: group[1], Value: x})
		return err
	})
}
