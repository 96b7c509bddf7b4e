apiVersion: 1
providers:
  - name: Stoa
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards
