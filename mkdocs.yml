site_name: hfterrain
site_description: How the ground around a station shapes its HF signal, and how high to put the antennas
# The manual is read from a folder, with no server and no network: hence plain file names, and no search.
use_directory_urls: false
plugins: []
hooks: [scripts/docs_hook.py]
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false  # it would come from another host
  navigation_depth: 2
extra_css: [manual.css]

nav:
  - Start:
      - index.md
      - tutorial.md
      - trust.md
  - Tasks:
      - compare.md
      - optimize.md
      - site.md
      - survey.md
      - three-d.md
      - antennas.md
      - statistics.md
      - downloads.md
      - terrain.md
      - ground.md
      - wire-models.md
      - design-aids.md
      - from-hfta.md
  - Reference:
      - web-page.md
      - station-file.md
      - commands.md
      - python.md
      - files.md
  - Methods:
      - angles.md
      - engines.md
      - ray-engine.md
      - wire-solver.md
      - speed.md
  - More:
      - glossary.md
      - bibliography.md
      - development.md
