package config

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCreatorsAreReadAsPeopleTypeThem(t *testing.T) {
	rule, err := parseCreators(`"Ada@Example.com" @a.example; *@b.example,
 c.example,`)
	require.NoError(t, err)
	creators := []string{"ada@example.com", "@a.example", "@b.example", "@c.example"}
	assert.Equal(t, Organizations{Restricted: true, Creators: creators}, rule)

	for _, mistake := range []string{"everybody", "false", "ada@", "everyone, example.com", "https://example.com"} {
		_, err := parseCreators(mistake)
		assert.ErrorContains(t, err, "is not everyone, nobody", mistake)
	}
}
