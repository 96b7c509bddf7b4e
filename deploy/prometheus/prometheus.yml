# Scrapes the services of docker-compose.yml.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: stoa
    static_configs:
      - targets:
          - gateway:4006
          - bff-web:4007
          - bff-mobile:4008
          - customers:4010
          - catalog:4012
          - inventory:4014
          - carts:4016
          - pricing:4018
          - orders:4020
          - payments:4022
          - shipping:4024
          - notifications:4026
          - loyalty:4028
          - reviews:4030
          - reviews-service:4031
          - recommendations:4032
          - recommendations-service:4033
