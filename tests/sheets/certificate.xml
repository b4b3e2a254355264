<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up figures, in only as much of a certificate as the reader looks at. -->
<d:digitalCalibrationCertificate xmlns:d="https://ptb.de/dcc" xmlns:s="https://ptb.de/si">
  <d:administrativeData>
    <d:coreData><d:endPerformanceDate>2020-03-04</d:endPerformanceDate></d:coreData>
  </d:administrativeData>
  <d:measurementResults><d:measurementResult>
    <d:influenceConditions><d:influenceCondition><d:data><d:quantity>
      <s:real><s:value>23</s:value><s:unit>\degreecelsius</s:unit></s:real>
    </d:quantity></d:data></d:influenceCondition></d:influenceConditions>
    <d:results><d:result>
      <d:name><d:content lang="en">Probe</d:content></d:name>
      <d:data><d:list>
        <d:quantity refType="basic_referenceValue">
          <s:hybrid>
            <s:realListXMLList>
              <s:valueXMLList>273.160 323.170 373.140</s:valueXMLList>
              <s:unitXMLList>\kelvin</s:unitXMLList>
            </s:realListXMLList>
            <s:realListXMLList>
              <s:valueXMLList>0.010 50.020 99.990</s:valueXMLList>
              <s:unitXMLList>\degreecelsius</s:unitXMLList>
            </s:realListXMLList>
          </s:hybrid>
          <d:measurementMetaData><d:metaData refType="basic_calibrationValue"><d:data><d:quantity>
            <s:realListXMLList>
              <s:valueXMLList>273.15 323.15 373.15</s:valueXMLList>
              <s:unitXMLList>\kelvin</s:unitXMLList>
            </s:realListXMLList>
          </d:quantity></d:data></d:metaData></d:measurementMetaData>
        </d:quantity>
        <d:quantity refType="basic_measurementError">
          <s:realListXMLList>
            <s:valueXMLList>20 -15 40</s:valueXMLList>
            <s:unitXMLList>\milli\kelvin</s:unitXMLList>
            <s:expandedUncXMLList>
              <s:uncertaintyXMLList>30</s:uncertaintyXMLList>
              <s:coverageFactorXMLList>2</s:coverageFactorXMLList>
            </s:expandedUncXMLList>
          </s:realListXMLList>
          <d:measurementMetaData><d:metaData refType="basic_conformity"><d:data>
            <d:quantity refType="basic_acceptanceLimitUpper">
              <s:real><s:value>0.1</s:value><s:unit>\kelvin</s:unit></s:real>
            </d:quantity>
          </d:data></d:metaData></d:measurementMetaData>
        </d:quantity>
      </d:list></d:data>
    </d:result></d:results>
  </d:measurementResult></d:measurementResults>
</d:digitalCalibrationCertificate>
