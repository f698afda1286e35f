# Illustrative parameters for: navrel run backup -f data/examples/parameters.yml
backups: 3
level: 95%
