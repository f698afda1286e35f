# A thin adapter: conda supplies Python, and the pins come from requirements.lock.
name: navrel
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - -r requirements.lock
      - .  # not editable: see docs/install.md
