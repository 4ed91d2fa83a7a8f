# note
Creator "someone"
graph [ directed 1 delay_unit "us"
  node [ id 0 label "Z&#252;rich &amp; &#x4E2D;" Longitude 8.5 Latitude 47 asn "AS7" ]
  node [ id 1 gid 2 graphics [ x 3.5 y 4 ] host_bandwidth_up "8 Mbit" lon 0 lat 0 ]
  node [ id 2 label "west" isGroup 1 ]
  edge [ source 0 target 1 LinkLabel "2x2,5 Gb/s" weight 2.5 packet_loss "1%" ]
  edge [ source 1 target 0 LinkType "OC-192c" length_km 400 ]
  edge [ source 1 target 1 Capacity_Gbps 2 delay 3 ] ]
