<?xml version="1.0" standalone="yes"?>
<Graph xmlns="http://tempuri.org/Graph.xsd">
  <Nodes>
    <Node><NodeId>0</NodeId><IsTerminal>true</IsTerminal><Enabled>true</Enabled><R>1</R><X>0</X><Y>1</Y></Node>
    <Node><NodeId>1</NodeId><IsTerminal>False</IsTerminal><Enabled>true</Enabled><R>0.9</R><X>1</X><Y>2</Y></Node>
    <Node><NodeId>2</NodeId><IsTerminal>false</IsTerminal><Enabled>true</Enabled><R>0.9</R><X>1</X><Y>0</Y></Node>
    <Node><NodeId>3</NodeId><IsTerminal>true</IsTerminal><Enabled>true</Enabled><R>1</R><X>2</X><Y>1</Y></Node>
  </Nodes>
  <Edges>
    <Edge><Node1Id>1</Node1Id><Node2Id>0</Node2Id><Enabled>true</Enabled><Cost>1.5</Cost><R>0.9</R></Edge>
    <Edge><Node1Id>2</Node1Id><Node2Id>0</Node2Id><Enabled>true</Enabled><Cost>2</Cost><R>0.9</R></Edge>
    <Edge><Node1Id>2</Node1Id><Node2Id>1</Node2Id><Enabled>True</Enabled><Cost>1</Cost><R>0.9</R></Edge>
    <Edge><Node1Id>3</Node1Id><Node2Id>1</Node2Id><Enabled>true</Enabled><Cost>2</Cost><R>0.9</R></Edge>
    <Edge><Node1Id>3</Node1Id><Node2Id>2</Node2Id><Enabled>true</Enabled><Cost>1.5</Cost><R>0.9</R></Edge>
    <Edge><Node1Id>3</Node1Id><Node2Id>0</Node2Id><Enabled>False</Enabled><Cost>1</Cost><R>0.9</R></Edge>
  </Edges>
  <Connectivities>
    <Connectivity><Node1Id>0</Node1Id><Node2Id>3</Node2Id><Value>2</Value></Connectivity>
  </Connectivities>
</Graph>
