// Package discovery finds the instances of a service, and shares reads out over them.
package discovery

import (
	"context"
	"errors"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
)

var serviceLabels = regexp.MustCompile(`^(_[^.]*\.)+`)

// A Source is one item of an address setting: a URL, or a name to look up.
type Source struct {
	// lookup is "dns", "srv" or empty.
	lookup string
	url    url.URL
}

type target struct {
	url string
	// As in SRV: a higher number is used only once every lower one has failed.
	priority uint16
}

// ParseSources reads URLs, dns+ names and srv+ names with commas between them.
func ParseSources(list string) (sources []Source, isValid bool) {
	for item := range strings.SplitSeq(list, ",") {
		address, err := url.Parse(strings.TrimSpace(item))
		if err != nil || address.Hostname() == "" {
			return nil, false
		}
		source := Source{url: *address}
		for _, lookup := range []string{"dns", "srv"} {
			if scheme, found := strings.CutPrefix(address.Scheme, lookup+"+"); found {
				source.lookup, source.url.Scheme = lookup, scheme
			}
		}
		isHTTP := source.url.Scheme == "http" || source.url.Scheme == "https"
		// An SRV record has its own port.
		if !isHTTP || source.lookup == "srv" && address.Port() != "" {
			return nil, false
		}
		sources = append(sources, source)
	}
	return sources, true
}

// NewResolver asks these servers in turn, or the system's if there are none.
func NewResolver(servers []string) *net.Resolver {
	if len(servers) == 0 {
		return net.DefaultResolver
	}
	var turn atomic.Uint64
	dial := func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, servers[turn.Add(1)%uint64(len(servers))])
	}
	return &net.Resolver{PreferGo: true, Dial: dial}
}

// serverName is the name that was configured, not one that DNS gave: whoever forged that could
// certify it.
func (s Source) serverName() string {
	return serviceLabels.ReplaceAllString(s.url.Hostname(), "")
}

// find gives none for a name without records, and fails if DNS gives no answer.
func (s Source) find(ctx context.Context, resolver *net.Resolver) ([]target, error) {
	switch s.lookup {
	case "":
		return []target{{url: s.url.String()}}, nil
	case "dns":
		return s.targetsAt(ctx, resolver, s.url.Hostname(), s.url.Port(), 0)
	}
	_, records, err := resolver.LookupSRV(ctx, "", "", wholeName(s.url.Hostname()))
	if err != nil && !isAbsent(err) {
		return nil, err
	}
	var targets []target
	for _, record := range records {
		found, err := s.targetsAt(ctx, resolver, record.Target, strconv.Itoa(int(record.Port)), record.Priority)
		if err != nil {
			return nil, err
		}
		targets = append(targets, found...)
	}
	return targets, nil
}

func (s Source) targetsAt(ctx context.Context, resolver *net.Resolver, name, port string, priority uint16) ([]target, error) {
	// An instance with both kinds of address must count once.
	addresses, err := resolver.LookupIP(ctx, "ip4", wholeName(name))
	if isAbsent(err) {
		addresses, err = resolver.LookupIP(ctx, "ip6", wholeName(name))
	}
	if err != nil && !isAbsent(err) {
		return nil, err
	}
	var targets []target
	for _, address := range addresses {
		instance := s.url
		instance.Host = strings.TrimSuffix(net.JoinHostPort(address.String(), port), ":")
		targets = append(targets, target{url: instance.String(), priority: priority})
	}
	return targets, nil
}

// wholeName keeps search domains from applying.
func wholeName(name string) string {
	return strings.TrimSuffix(name, ".") + "."
}

func isAbsent(err error) bool {
	failure, isDNS := errors.AsType[*net.DNSError](err)
	return isDNS && failure.IsNotFound
}
