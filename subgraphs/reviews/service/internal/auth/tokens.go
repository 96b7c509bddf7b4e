package auth

import (
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/golang-jwt/jwt/v5"
)

// The ways in which credentials fail.
var (
	ErrInvalidToken = errors.New("invalid token")
	ErrExpiredToken = errors.New("expired token")
)

var bearer = regexp.MustCompile(`(?i)^bearer\s+`)

// A Verifier checks tokens locally, so they work while their issuer is down.
type Verifier struct {
	keys   map[string]ed25519.PublicKey
	parser *jwt.Parser
}

type claims struct {
	jwt.RegisteredClaims
	Role       Role        `json:"role"`
	StaffRoles []StaffRole `json:"roles"`
}

// NewVerifier accepts the tokens that any of the keys has signed.
func NewVerifier(keys []ed25519.PublicKey) *Verifier {
	byID := make(map[string]ed25519.PublicKey, len(keys))
	for _, key := range keys {
		byID[KeyID(key)] = key
	}
	parser := jwt.NewParser(jwt.WithValidMethods([]string{"EdDSA"}), jwt.WithIssuer("stoa"), jwt.WithExpirationRequired())
	return &Verifier{keys: byID, parser: parser}
}

// Authenticate reads an Authorization header. None is anonymous, but a bad one is an error.
func (v *Verifier) Authenticate(authorization string) (Principal, error) {
	authorization = strings.TrimSpace(authorization)
	if authorization == "" {
		return Principal{Role: Anonymous}, nil
	}
	// Staff whose token has no list of roles are admins.
	claimed := claims{StaffRoles: []StaffRole{Admin}}
	_, err := v.parser.ParseWithClaims(bearer.ReplaceAllString(authorization, ""), &claimed, v.findKey)
	if errors.Is(err, jwt.ErrTokenExpired) {
		return Principal{}, ErrExpiredToken
	}
	if err != nil || claimed.Subject == "" || claimed.Role == Anonymous || !slices.Contains(Anyone, claimed.Role) {
		return Principal{}, ErrInvalidToken
	}
	return Principal{Role: claimed.Role, ID: claimed.Subject, StaffRoles: claimed.StaffRoles, Authorization: authorization}, nil
}

func (v *Verifier) findKey(token *jwt.Token) (any, error) {
	id, _ := token.Header["kid"].(string)
	key, known := v.keys[id]
	if !known {
		return nil, ErrInvalidToken
	}
	return key, nil
}

// KeyID is the key's JWK thumbprint (RFC 7638).
func KeyID(key ed25519.PublicKey) string {
	encode := base64.RawURLEncoding.EncodeToString
	digest := sha256.Sum256(fmt.Appendf(nil, `{"crv":"Ed25519","kty":"OKP","x":%q}`, encode(key)))
	return encode(digest[:])
}

// ParsePublicKeys reads one PEM block after another. A written \n counts as a line end, since many
// places that hold settings take one line only.
func ParsePublicKeys(text string) ([]ed25519.PublicKey, error) {
	rest := []byte(strings.NewReplacer(`\n`, "\n", "-----BEGIN", "\n-----BEGIN").Replace(text))
	var keys []ed25519.PublicKey
	for block, rest := pem.Decode(rest); block != nil; block, rest = pem.Decode(rest) {
		parsed, err := x509.ParsePKIXPublicKey(block.Bytes)
		if err != nil {
			return nil, err
		}
		key, ok := parsed.(ed25519.PublicKey)
		if !ok {
			return nil, fmt.Errorf("expected an Ed25519 key, but got %T", parsed)
		}
		keys = append(keys, key)
	}
	if len(keys) == 0 {
		return nil, errors.New("no PEM block")
	}
	return keys, nil
}
