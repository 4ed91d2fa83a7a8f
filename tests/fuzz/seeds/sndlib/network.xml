<network xmlns="http://sndlib.zib.de/network">
<networkStructure><nodes coordinatesType="geographical">
  <node id="a.x"><coordinates><x>10.5</x><y>0</y></coordinates></node>
  <node id="b"><coordinates><x>19.5</x><y>0</y></coordinates></node></nodes>
<links><link id="L1"><source>a.x</source><target>b</target>
    <preInstalledModule><capacity>622</capacity></preInstalledModule></link>
  <link id="L2"><source>b</source><target>a.x</target><additionalModules>
    <addModule><capacity>40</capacity></addModule><addModule><capacity>160</capacity></addModule>
  </additionalModules></link></links></networkStructure>
<demands><demand id="D1"><source>b</source><target>a.x</target><demandValue>12.5</demandValue>
</demand></demands></network>
