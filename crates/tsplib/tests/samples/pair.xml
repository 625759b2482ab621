<travellingSalesmanProblemInstance><graph>
<vertex><edge cost="1.5">1</edge></vertex>
<vertex><edge cost="2">0</edge></vertex>
<vertex/><vertex/>
</graph></travellingSalesmanProblemInstance>
