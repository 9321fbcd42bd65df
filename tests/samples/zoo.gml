Creator "survnet"
graph [
  label "A small zoo"
  node [
    id 0
    label "Bern"
    Longitude 7.45
    Latitude 46.95
  ]
  node [
    id 1
    label "Z&#252;rich [main] &amp; more"
    Longitude 8.54
    Latitude 47.38
  ]
  node [
    id 2
    label "Genève"
    Longitude 6.14
    Latitude 46.2
  ]
  node [
    id 3
    label "Bern"
  ]
  edge [
    source 0
    target 1
    reliability 0.9
  ]
  edge [
    source 0
    target 1
    reliability 0.9
  ]
  edge [
    source 1
    target 1
    reliability 0.9
  ]
  edge [
    source 1
    target 2
    reliability 0.9
  ]
  edge [
    source 0
    target 2
    reliability 0.9
  ]
  edge [
    source 2
    target 3
    reliability 0.9
  ]
]
